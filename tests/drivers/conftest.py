import pytest

from drivers.rig import write_world
from ros.conftest import pytest_pycollect_makemodule as _needing_ros


def pytest_pycollect_makemodule(module_path, parent):
    return _needing_ros(module_path, parent) if module_path.stem.endswith("_node") else None


@pytest.fixture(scope="session")
def still_water(tmp_path_factory):
    return write_world(tmp_path_factory.mktemp("world"))


@pytest.fixture(scope="session")
def river(tmp_path_factory):
    return write_world(tmp_path_factory.mktemp("world"), current=0.3)
