from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_logs():
    folder = Path(__file__).parents[3] / "shared" / "data" / "nmea"
    if not folder.is_dir():
        pytest.skip("the recorded NMEA logs are not beside this checkout")
    return folder
