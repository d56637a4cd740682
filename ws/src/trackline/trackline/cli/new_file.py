"""The --out of a command that writes one file."""

import os
from pathlib import Path

from trackline.errors import InputError


def require_new(out: Path) -> None:
    """Asked before the work, so that minutes of it are not lost to a slip in the name."""
    try:
        if out.is_symlink() or out.exists():
            raise InputError(f"{out} already exists; move it, or give a new file's name with --out")
        folder = next(parent for parent in out.absolute().parents if parent.exists())
    except OSError as error:
        raise InputError(f"{out} cannot be written: {error.strerror}") from None
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{out} cannot be written: {folder} is not a folder that can be written to")
