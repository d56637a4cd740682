"""The decorator that compiles hot loops with Numba, and the array types they take."""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Complexes = NDArray[np.complex128]

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
# `_nrt` has no public equal, so pyproject.toml bounds Numba's version.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_IMPORT = re.compile(r"^(?:from (trackline[\w.]*) import (\([^)]*\)|.*)|import (trackline[\w.]*))", re.M)
_COMMENT = re.compile("#.*")
_CACHE_BYTES = 50_000_000  # all the kernels, with room to spare
_SCRATCH = (Path("/dev/shm"), Path("/tmp"))
# Files that hold kernels import these for their plain Python. No kernel or constant may use a name from one.
UNCOMPILED = (
    "trackline.settings",
    "trackline.records",
    "trackline.messages",
    "trackline.sensors",
    "trackline.errors",
)

_interpreted: list[Callable[..., Any]] | None = None  # None while kernels are compiled
_CHANGING = threading.Lock()


def interpret_kernels() -> None:
    """Leave the kernels that are imported from now on as plain Python.

    For a process that only calls small ones now and then. Numba would double its memory.
    """
    global _interpreted
    _interpreted = []


def compile_kernels() -> None:
    """Undo that, for a process that has heavy work. Each module's copy of a name is replaced."""
    global _interpreted
    with _CHANGING:
        if _interpreted is None:
            return
        plain, _interpreted = _interpreted, None
        with declining("coverage", "scipy"):  # Numba would load them by its first call; no kernel needs them
            kernel(_nothing)()
        compiled = {id(function): kernel(function) for function in plain}
        for name, module in list(sys.modules.items()):
            if name.startswith(_PACKAGE.name):
                names = vars(module)
                names.update({key: compiled[id(old)] for key, old in names.items() if id(old) in compiled})


def _nothing() -> None:
    pass


@contextmanager
def declining(*modules: str) -> Iterator[None]:
    """Makes those look absent, to a library that would import them only because they are there."""
    absent: dict[str, Any] = {name: None for name in modules if name not in sys.modules}
    sys.modules.update(absent)
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the result on disk.

    Kernels cannot allocate: callers pass in their working arrays. That lets reference counting be
    switched off, which otherwise costs more than the arithmetic in calls that pass tuples of arrays.
    """
    if _interpreted is not None:
        _interpreted.append(function)
        return function
    import numba

    locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{CacheLocator.__name__}"
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # there is no folder that it can write to
        return cast(_Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = locators


class CacheLocator:
    """Tells Numba where a kernel is kept.

    Numba notices a change only in a kernel's own file, and would go on running an old copy of anything
    that the kernel calls. So the folder is named after every source that the file depends on.
    """

    def __init__(self, folder: Path, line: int) -> None:
        self._folder, self._line = folder, line

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> Self | None:
        folder = _writable(_cache_root() / _fingerprint(Path(source)))
        return None if folder is None else cls(folder, function.__code__.co_firstlineno)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return ""

    def get_disambiguator(self) -> str:
        return str(self._line)


def sources_of(source: Path) -> set[Path]:
    """A file, and all of Trackline's that it imports, however indirectly."""
    found, new = set[Path](), {source}
    while new:
        found |= new
        new = {imported for path in new for imported in _imports(path)} - found
    return found


def _cache_root() -> Path:
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(folder)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "trackline"


@cache
def _writable(folder: Path) -> Path | None:
    """Numba fails if it cannot save, and a disk that is full or read-only must not stop a boat.

    So a copy then stands in for the folder, for as long as the process lasts.
    """
    if _has_room(folder):
        return folder
    for scratch in filter(_has_room, _SCRATCH):
        copy = tempfile.mkdtemp(prefix="trackline-kernels-", dir=scratch)
        atexit.register(shutil.rmtree, copy, ignore_errors=True)
        with suppress(OSError):
            shutil.copytree(folder, copy, copy_function=shutil.copyfile, dirs_exist_ok=True)
        Path(copy).chmod(0o700)
        return Path(copy)
    return None


def _has_room(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK) and shutil.disk_usage(folder).free >= _CACHE_BYTES
    except OSError:
        return False


@cache
def _fingerprint(source: Path) -> str:
    digests = sorted(map(_digest, sources_of(source)))
    return hashlib.sha256(" ".join([_digest(source), *digests]).encode()).hexdigest()[:16]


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
