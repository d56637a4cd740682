from cli.conftest import trackline_cli  # noqa: F401
from formats.conftest import write  # noqa: F401
