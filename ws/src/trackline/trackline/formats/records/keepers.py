"""What the executive and the helm keep through a restart, and what they say when the disk fails them."""

from trackline.errors import CommandRefusedError, InputError
from trackline.executive.progress import Progress
from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import STOP, StateFolder
from trackline.geometry.frame import LocalFrame
from trackline.messages import Event, Severity

_STOP_NOTE = "The emergency stop is latched while this file exists. `trackline mission clear` removes it.\n"


class ProgressKeeper:
    """Without a folder it keeps nothing."""

    def __init__(self, state: StateFolder | None, frame: LocalFrame) -> None:
        self._file = None if state is None else ProgressFile(state, frame)
        self._is_failing = False

    def load(self, now: float) -> Progress | Event | None:
        """The mission to take up, or why that cannot be done."""
        try:
            return None if self._file is None else self._file.load()
        except InputError as error:
            return Event(now, Severity.ALARM, "progress_unusable", str(error))

    def save(self, now: float, progress: Progress) -> Event | None:
        """A full disk is told once, and does not stop the boat."""
        was_failing, self._is_failing = self._is_failing, False
        try:
            if self._file is not None:
                self._file.save(progress)
        except OSError as error:
            self._is_failing = True
            if not was_failing:
                return Event(now, Severity.ALARM, "progress_not_saved", f"progress cannot be saved: {error}")
        return None


class StopKeeper:
    def __init__(self, state: StateFolder | None) -> None:
        self._state = state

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
