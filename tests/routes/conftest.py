from pathlib import Path

import pytest


@pytest.fixture
def shared():
    folder = Path(__file__).parents[3] / "shared"
    if not (folder / "data" / "currents").is_dir():
        pytest.skip("../shared/data is not here")
    return folder
