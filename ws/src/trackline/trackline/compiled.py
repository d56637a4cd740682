"""The decorator that compiles hot loops with Numba, and the array types they take."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from trackline\.([\w.]+) import \(?\s*(\w+)", re.MULTILINE)
# Files that hold kernels import these for their plain Python. No kernel may use a name from one.
UNCOMPILED = ("settings", "messages", "errors")


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the result on disk.

    Kernels cannot allocate: callers pass in their working arrays. That lets reference counting be
    switched off, which otherwise costs more than the arithmetic in calls that pass tuples of arrays.
    """
    users_folder = numba.config.CACHE_DIR
    # Numba notices a change only in a kernel's own file, and would go on running an old copy of
    # anything the kernel calls. So the folder is named after every source the file depends on.
    root = users_folder or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "trackline"
    numba.config.CACHE_DIR = folder = str(Path(root) / _fingerprint(Path(function.__code__.co_filename)))
    try:
        dispatcher = numba.njit(cache=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    # That name says all. Numba's own checks, of path and date, would compile again for each new checkout.
    dispatcher._cache._cache_file = IndexDataCacheFile(folder, dispatcher._cache._impl.filename_base, None)
    # Numba would compile a kernel again for each constant that another kernel passes it.
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template_for(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(_Function, dispatcher)


@cache
def _fingerprint(source: Path) -> str:
    text = source.read_text(encoding="utf-8")
    digest = hashlib.sha256(text.encode())
    for package, name in _IMPORT.findall(text):
        place = Path(__file__).parent.joinpath(*package.split("."))
        imported = (place / name if place.is_dir() else place).with_suffix(".py")
        if package not in UNCOMPILED and imported.is_file():
            digest.update(_fingerprint(imported).encode())
    return digest.hexdigest()[:16]
