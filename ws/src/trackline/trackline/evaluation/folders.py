"""Output folders that can be used again without losing or touching anything."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from trackline.errors import InputError

EARLIER = "earlier"


@contextmanager
def writing_to(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None


def claim(out: Path, kind: str, names: Sequence[str]) -> None:
    """Make the folder, and mark it as one where `names` belong to Trackline."""
    marker = out / f".trackline-{kind}"
    with writing_to(out):
        if out.exists() and not out.is_dir():
            raise InputError(f"cannot write to {out}: it is a file, not a folder")
        out.mkdir(parents=True, exist_ok=True)
        if not marker.exists() and (taken := _present(out, names)):
            raise InputError(f"{taken[0]} is not from a Trackline {kind}; move it, or choose another --out")
        marker.write_text(f"Trackline may move these to {EARLIER}/: {', '.join(names)}\n", encoding="utf-8")


def next_shelf(out: Path) -> Path:
    """The first free folder of earlier/1, earlier/2 and so on."""
    folders = (out / EARLIER / str(number) for number in count(1))
    return next(folder for folder in folders if not folder.exists())


def set_aside(out: Path, names: Sequence[str]) -> None:
    """Move those of `names` that exist into the next shelf."""
    with writing_to(out):
        if present := _present(out, names):
            shelf = next_shelf(out)
            shelf.mkdir(parents=True)
            for path in present:
                path.rename(shelf / path.name)


def _present(out: Path, names: Sequence[str]) -> list[Path]:
    return [path for name in names if (path := out / name).exists() or path.is_symlink()]
