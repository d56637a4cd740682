from itertools import count
from pathlib import Path

import pytest

from cli.conftest import trackline_cli  # noqa: F401


@pytest.fixture
def save(tmp_path):
    numbers = count()

    def save(file, **options):
        path = tmp_path / f"forecast{next(numbers)}.nc"
        file.to_netcdf(path, engine="netcdf4", **options)
        return path

    return save


@pytest.fixture
def shared():
    folder = Path(__file__).parents[3] / "shared"
    if not (folder / "data" / "currents").is_dir():
        pytest.skip("../shared/data is not here")
    return folder
