"""The vessels, worlds and policies that come with Trackline."""

from pathlib import Path
from typing import Literal

from trackline.errors import InputError

_ROOT = Path(__file__).parents[1] / "bundled"
POLICIES = _ROOT / "policies"


def find(kind: Literal["vessel", "world"], name_or_path: str | Path, folder: Path = Path()) -> Path:
    """The user's file, counted from `folder`; failing that, the bundled one of that name."""
    path = folder / name_or_path
    bundled = {file.stem: file for file in sorted((_ROOT / f"{kind}s").glob("*.yaml"))}
    name = str(name_or_path).lower().removesuffix(".yaml")
    try:
        if not path.is_file() and name in bundled:
            return bundled[name]
        if path.exists():
            return path
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    raise InputError(f"{path} does not exist, and is not a bundled {kind} ({', '.join(bundled)})")
