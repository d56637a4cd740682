"""No kernel may run stale, and no disk may keep one from running."""

import ast
import runpy
from pathlib import Path

import pytest

from trackline import compiled

PACKAGE = Path(compiled.__file__).parent
WITH_KERNELS = [path for path in PACKAGE.rglob("*.py") if "\n@kernel" in path.read_text(encoding="utf-8")]
DOUBLING = "from trackline.compiled import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"


def is_compiled_in(node):
    if isinstance(node, ast.FunctionDef):
        return "kernel" in map(ast.unparse, node.decorator_list)
    return isinstance(node, ast.Assign | ast.AnnAssign)


def test_no_kernel_or_constant_uses_a_module_that_the_cache_ignores():
    assert len(WITH_KERNELS) > 30
    for path in set().union(*map(compiled.sources_of, WITH_KERNELS)):
        body = ast.parse(path.read_text(encoding="utf-8")).body
        imports = [node for node in body if isinstance(node, ast.ImportFrom)]
        assert not any(node.level for node in imports), f"{path.name}: a relative import is not followed"
        ignored = {
            alias.asname or alias.name
            for node in imports
            for alias in node.names
            if {node.module, f"{node.module}.{alias.name}"} & {*compiled.UNCOMPILED}
        }
        for node in filter(is_compiled_in, body):
            used = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
            assert not used & ignored, f"{path.name}, line {node.lineno}"


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Makes a package of these files in a new folder, and gives the fingerprint of the first."""

    def fingerprint(files):
        root = tmp_path / str(len(list(tmp_path.iterdir())))
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        monkeypatch.setattr(compiled, "_PACKAGE", root)
        return compiled._fingerprint(root / next(iter(files)))

    return fingerprint


@pytest.mark.parametrize(
    "statement",
    [
        "from trackline.sub.b import SIZE",
        "from trackline.sub import a, b",
        "from trackline.sub import (\n    a,  # (the first)\n    b as second,\n)",
        "import trackline.sub.b as second",
        "from trackline import between",
        "from trackline.other import SIZE",
    ],
)
def test_the_fingerprint_follows_every_form_of_import_and_nothing_else(package, statement):
    files = {
        "first.py": statement,
        "between.py": "from trackline.sub.b import SIZE\nimport trackline.first",
        "other/__init__.py": "from trackline.sub.b import SIZE",
        "sub/a.py": "",
        "sub/b.py": "SIZE = 1",
    }
    assert package(files) == package(files | {"sub/c.py": ""}) != package(files | {"sub/b.py": "SIZE = 2"})


def test_a_file_that_is_moved_is_compiled_again(package):
    assert package({"here/a.py": ""}) != package({"there/a.py": ""})


@pytest.fixture
def doubling(tmp_path, monkeypatch):
    """Runs a new copy of a kernel from a checkout of that name, and says whether it came from the cache."""

    def run(checkout, number=2):
        if not (path := tmp_path / checkout / "doubling.py").exists():
            path.parent.mkdir()
            path.write_text(DOUBLING)
        double = runpy.run_path(str(path), run_name="doubling")["double"]
        assert double(number) == 4
        return bool(double.stats.cache_hits)

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return run


def test_checkouts_share_what_is_compiled(doubling):
    assert [doubling(checkout) for checkout in "ab"] == [False, True]


def test_a_cache_that_cannot_be_made_is_done_without(doubling, tmp_path):
    (tmp_path / "cache").touch()
    assert doubling("a") is False
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_full_disk_is_read_and_not_written_to(doubling, tmp_path, monkeypatch):
    doubling("a")
    kept = set((tmp_path / "cache").rglob("*"))
    monkeypatch.setattr(compiled, "_has_room", lambda folder: tmp_path not in folder.parents)
    compiled._writable.cache_clear()
    assert doubling("a", 2) is True
    assert doubling("a", 2.0) is False
    assert set((tmp_path / "cache").rglob("*")) == kept
