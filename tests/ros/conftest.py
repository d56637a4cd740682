import pytest


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    from ros.harness import SHORT_WORLD

    # The name would mean something else to YAML, or to a shell.
    path = tmp_path_factory.mktemp("world") / "a: 'wörld' #1.yaml"
    path.write_text(SHORT_WORLD)
    return str(path)
