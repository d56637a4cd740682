import pytest

from drivers.rig import write_world


@pytest.fixture(scope="session")
def still_water(tmp_path_factory):
    return write_world(tmp_path_factory.mktemp("world"))


@pytest.fixture(scope="session")
def river(tmp_path_factory):
    return write_world(tmp_path_factory.mktemp("world"), current=0.3)
