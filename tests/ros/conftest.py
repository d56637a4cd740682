"""Without ROS 2 these tests skip, except in CI, where they fail."""

import os
from importlib.util import find_spec

import pytest

MISSING = [name for name in ("rclpy", "trackline_interfaces") if find_spec(name) is None]


class _NeedsRos(pytest.Module):
    def collect(self):
        reason = f"ROS 2 is not set up (no {' or '.join(MISSING)}); `make setup` does it or says why not"
        raise self.CollectError(reason) if os.environ.get("CI") else pytest.skip.Exception(reason)


def pytest_pycollect_makemodule(module_path, parent):
    return _NeedsRos.from_parent(parent, path=module_path) if MISSING else None


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    from ros.harness import SHORT_WORLD

    # The name would mean something else to YAML, or to a shell.
    path = tmp_path_factory.mktemp("world") / "a: 'wörld' #1.yaml"
    path.write_text(SHORT_WORLD)
    return str(path)
