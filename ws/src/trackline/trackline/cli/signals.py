"""Ending a command in good order on Ctrl-C, or on the SIGTERM with which a batch system stops it."""

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from types import FrameType


@contextmanager
def _handled(handler: Callable[[int, FrameType | None], object], *numbers: signal.Signals) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


@contextmanager
def until_interrupted() -> Iterator[None]:
    """Either signal ends the block at once, and the command goes on after it."""
    with _handled(signal.default_int_handler, signal.SIGTERM), suppress(KeyboardInterrupt):
        yield


class Interruption:
    """Either signal stops the work: at once until `defer`, and then only where it leaves whole files."""

    def __init__(self) -> None:
        self.is_asked = self._deferred = self._raised = False

    def listening(self) -> AbstractContextManager[None]:
        return _handled(self._ask, signal.SIGINT, signal.SIGTERM)

    @contextmanager
    def ends_quietly(self) -> Iterator[None]:
        """Raised inside the compiler, an interruption can come out as an error of any kind."""
        try:
            yield
        except (KeyboardInterrupt, Exception):
            if not self._raised:
                raise

    def defer(self) -> None:
        self._deferred = True

    def check(self, *_: object) -> None:
        self.defer()
        if self.is_asked:
            self._interrupt()

    def _ask(self, number: int, frame: FrameType | None) -> None:
        self.is_asked = True
        if not self._deferred:  # still compiling, and the first message may be a long way off
            self._interrupt()

    def _interrupt(self) -> None:
        self._raised = True
        raise KeyboardInterrupt
