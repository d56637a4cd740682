from pathlib import Path

import pytest

from ros.conftest import pytest_pycollect_makemodule as _needing_ros


def pytest_pycollect_makemodule(module_path, parent):
    return _needing_ros(module_path, parent) if module_path.stem.endswith("_node") else None


@pytest.fixture(scope="session")
def real_logs():
    folder = Path(__file__).parents[3] / "shared" / "data" / "nmea"
    if not folder.is_dir():
        pytest.skip("the recorded NMEA logs are not beside this checkout")
    return folder
