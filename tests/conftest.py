"""Tests in `ros/`, and files that end in `_node`, need ROS 2. Without it they skip, but in CI they fail."""

import os
import sys
from importlib.util import find_spec
from itertools import count

import pytest

from trackline.cli.main import main

_MISSING = [name for name in ("rclpy", "trackline_interfaces") if find_spec(name) is None]


def _needs_ros(path):
    return path.stem.endswith("_node") or path.parent.name == "ros"


class _WithoutRos(pytest.Module):
    def collect(self):
        reason = f"ROS 2 is not set up (no {' or '.join(_MISSING)}); `make setup` does it or says why not"
        raise self.CollectError(reason) if os.environ.get("CI") else pytest.skip.Exception(reason)


def pytest_pycollect_makemodule(module_path, parent):
    return _WithoutRos.from_parent(parent, path=module_path) if _MISSING and _needs_ros(module_path) else None


def pytest_collection_modifyitems(items):
    """Graphs of nodes take longest. They go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not _needs_ros(item.path))


@pytest.fixture
def trackline_cli(monkeypatch, capsys, tmp_path):
    """Runs the command in this process and in `tmp_path`; gives its exit status, output and errors."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["trackline", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def save(tmp_path):
    """Writes a forecast."""
    numbers = count()

    def save(file, **options):
        path = tmp_path / f"forecast{next(numbers)}.nc"
        file.to_netcdf(path, engine="netcdf4", **options)
        return path

    return save
