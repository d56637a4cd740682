"""The decorator that compiles hot loops with Numba, and the array types they take."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Complexes = NDArray[np.complex128]

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_IMPORT = re.compile(r"^(?:from (trackline[\w.]*) import (\([^)]*\)|.*)|import (trackline[\w.]*))", re.M)
_COMMENT = re.compile("#.*")
# Files that hold kernels import these for their plain Python. No kernel or constant may use a name from one.
UNCOMPILED = ("trackline.settings", "trackline.messages", "trackline.errors")


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the result on disk.

    Kernels cannot allocate: callers pass in their working arrays. That lets reference counting be
    switched off, which otherwise costs more than the arithmetic in calls that pass tuples of arrays.
    """
    # Numba notices a change only in a kernel's own file, and would go on running an old copy of
    # anything the kernel calls. So the folder is named after every source the file depends on.
    folder = _cache_root() / _fingerprint(Path(function.__code__.co_filename))
    dispatcher = _cached_in(folder, function) or numba.njit(**_OPTIONS)(function)
    with suppress(AttributeError):
        _ignore_constants(dispatcher)
    return cast(_Function, dispatcher)


def sources_of(source: Path) -> set[Path]:
    """A file, and all of Trackline's that it imports, however indirectly."""
    found, new = set[Path](), {source}
    while new:
        found |= new
        new = {imported for path in new for imported in _imports(path)} - found
    return found


def _cache_root() -> Path:
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "trackline"


def _cached_in(folder: Path, function: Callable[..., Any]) -> Any:
    """None if Numba would keep it nowhere, or somewhere else, where it could go stale."""
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder that it can write to
        return None
    finally:
        numba.config.CACHE_DIR = users_folder
    with suppress(AttributeError, ImportError, TypeError):
        _share_between_checkouts(dispatcher, folder)
        return dispatcher
    with suppress(AttributeError):
        if Path(dispatcher.stats.cache_path).is_relative_to(folder):
            return dispatcher
    return None


def _share_between_checkouts(dispatcher: Any, folder: Path) -> None:
    """Numba's own checks, of path and date, would compile again for each. This uses its private parts."""
    from numba.core.caching import IndexDataCacheFile

    store = dispatcher._cache
    if type(store._cache_file) is not IndexDataCacheFile:
        raise TypeError("this Numba keeps its cache in another way")
    shared = IndexDataCacheFile(str(folder), store._impl.filename_base, None)
    load, save = map(_if_the_disk_allows, (store.load_overload, store.save_overload))
    store._cache_file, store.load_overload, store.save_overload = shared, load, save


def _if_the_disk_allows(use_cache: Callable[..., Any]) -> Callable[..., Any]:
    """A disk that is full or read-only costs the time to compile, and must not stop a boat."""

    def attempt(*arguments: object) -> Any:
        with suppress(OSError):
            return use_cache(*arguments)
        return None

    return attempt


def _ignore_constants(dispatcher: Any) -> None:
    """Numba would compile a kernel again for each constant that another kernel passes it."""
    template_for, unliteral = dispatcher.get_call_template, numba.types.unliteral
    dispatcher.get_call_template = lambda types, named: template_for(tuple(map(unliteral, types)), named)


@cache
def _fingerprint(source: Path) -> str:
    digests = sorted(map(_digest, sources_of(source)))
    return hashlib.sha256(" ".join([numba.__version__, _digest(source), *digests]).encode()).hexdigest()[:16]


@cache
def _digest(source: Path) -> str:
    """Its place counts too, since compiled code refers to classes by their modules."""
    place = source.relative_to(_PACKAGE) if source.is_relative_to(_PACKAGE) else source.name
    return hashlib.sha256(f"{place}\n".encode() + source.read_bytes()).hexdigest()


@cache
def _imports(source: Path) -> frozenset[Path]:
    """Any name that is taken from a package may be a module of it."""
    modules = set()
    for package, names, module in _IMPORT.findall(_COMMENT.sub("", source.read_text(encoding="utf-8"))):
        modules |= {package or module, *(f"{package}.{name}" for name in re.findall(r"\w+", names))}
    places = (_PACKAGE.joinpath(*module.split(".")[1:]) for module in modules.difference(UNCOMPILED))
    files = (place / "__init__.py" if place.is_dir() else place.with_suffix(".py") for place in places)
    return frozenset(filter(Path.is_file, files))
