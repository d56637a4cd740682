from cli.conftest import trackline_cli  # noqa: F401
from drivers.conftest import pytest_pycollect_makemodule  # noqa: F401  (files ending in _node need ROS 2)
