"""Printing text that may come from users' files, and progress that suits a terminal or a log."""

from collections.abc import Iterable, Mapping, Sequence
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.text import Text

_MAX_LISTED = 10
_LOG_STEPS = 10  # lines of progress where there is no terminal


def say(text: str, style: str = "", *, error: bool = False) -> None:
    _print(Console(stderr=error), text, style)


def say_some(lines: Sequence[str], style: str = "") -> None:
    for line in lines[:_MAX_LISTED]:
        say(line, style)
    if len(lines) > _MAX_LISTED:
        say(f"and {len(lines) - _MAX_LISTED} more", style)


def say_decided(decided: Mapping[str, str], *, error: bool = False) -> None:
    """How a forecast was read."""
    for topic, decision in decided.items():
        say(f"{topic}: {decision}", "dim", error=error)


def say_figures(figures: Iterable[tuple[str, str, str]]) -> None:
    for label, value, note in figures:
        say(f"{label}: {value} ({note})")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow", error=True)


def _print(console: Console, text: str, style: str) -> None:
    writable = _printable(text).encode(console.encoding, errors="replace").decode(console.encoding)
    console.print(Text(writable, style), soft_wrap=True)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)


class ProgressLine:
    """A bar on a terminal, and a line for each tenth anywhere else. It writes to standard error."""

    def __init__(self, title: str) -> None:
        self._title, self._console, self._step = _printable(title), Console(stderr=True), 0
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TextColumn("{task.fields[note]}", markup=False),
            console=self._console,
            transient=True,
        )
        self._task = self._bar.add_task(self._title, total=1.0, note="")

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._bar.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._console.is_interactive:
            self._bar.stop()

    def update(self, share: float, note: str) -> None:
        self._bar.update(self._task, completed=share, note=_printable(note))
        if not self._console.is_interactive and (step := int(share * _LOG_STEPS)) > self._step:
            self._step = step
            self.say(f"{self._title}: {share:4.0%}  {note}")

    def say(self, text: str, style: str = "") -> None:
        _print(self._console, text, style)
