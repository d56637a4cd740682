"""What a boat keeps through a restart: the mission's progress, the keep-outs and the emergency stop."""

import os
from itertools import count
from pathlib import Path

from trackline.errors import CommandRefusedError, InputError

PROGRESS, ENDED, STOP, KEEP_OUTS = "progress.json", "ended.json", "emergency_stop", "keep_outs.json"
_STOP_NOTE = "The emergency stop is latched while this file exists. `trackline mission clear` removes it.\n"


class StateFolder:
    """Every change is on the disk when its method returns, or else raises OSError."""

    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot keep the boat's state in {self.path}: {error.strerror}") from None

    def has(self, name: str) -> bool:
        return os.path.lexists(self.path / name)

    def write(self, name: str, text: str) -> None:
        """A power cut leaves either the old file or the new one."""
        unfinished = self.path / f".{name}.part"
        with unfinished.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        self.move(unfinished.name, name)

    def move(self, name: str, new_name: str) -> None:
        (self.path / name).replace(self.path / new_name)
        self._sync()

    def remove(self, name: str) -> None:
        (self.path / name).unlink(missing_ok=True)
        self._sync()

    def free_name(self, name: str) -> str:
        return next(kept for number in count(1) if not self.has(kept := f"{name}.{number}"))

    def _sync(self) -> None:
        folder = os.open(self.path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


class StopKeeper:
    def __init__(self, folder: Path | None) -> None:
        self._state = None if folder is None else StateFolder(folder)

    @property
    def is_latched(self) -> bool:
        return self._state is not None and self._state.has(STOP)

    def latch(self) -> str:
        """What to add to the operator's answer, if the stop would not outlast a restart."""
        if self._state is None:
            return ", but only until the helm restarts: it has no `state` folder"
        try:
            self._state.write(STOP, _STOP_NOTE)
        except OSError as error:
            return f", but only until the helm restarts: {error}"
        return ""

    def clear(self) -> None:
        try:
            if self._state is not None and self.is_latched:
                self._state.remove(STOP)
        except OSError as error:
            raise CommandRefusedError(f"cannot clear the stop: {error}") from None
