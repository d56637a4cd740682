import ast
from pathlib import Path

import trackline
from trackline.compiled import UNCOMPILED


def test_no_kernel_uses_a_module_that_its_cache_ignores():
    kernels = 0
    for path in Path(trackline.__file__).parent.rglob("*.py"):
        if "@kernel" not in (text := path.read_text(encoding="utf-8")):
            continue
        body = ast.parse(text).body
        ignored = {
            alias.asname or alias.name
            for node in body
            if isinstance(node, ast.ImportFrom) and node.module.removeprefix("trackline.") in UNCOMPILED
            for alias in node.names
        }
        for node in body:
            if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list):
                kernels += 1
                used = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
                assert not used & ignored, f"{path.name}: {node.name}"
    assert kernels > 50
