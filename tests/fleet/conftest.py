from cli.conftest import trackline_cli  # noqa: F401
from routes.conftest import save  # noqa: F401
