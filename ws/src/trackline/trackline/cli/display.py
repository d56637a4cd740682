"""What a run shows on the terminal, under way and at its end."""

from pathlib import Path
from typing import Any

from trackline.cli.terminal import ProgressLine, say, say_some
from trackline.evaluation.pages.wording import amount, clock, percent, reason
from trackline.evaluation.run.run_folder import REPORT
from trackline.evaluation.run.summary import Summary
from trackline.messages import Event, MissionState, MissionStatus, Outcome, Severity
from trackline.wiring import Topic

_EVENT_STYLES = {Severity.INFO: "dim", Severity.WARNING: "yellow", Severity.ALARM: "bold red"}
_OUTCOME_STYLES = {Outcome.COMPLETE: "bold green", Outcome.PARTIAL: "bold yellow"}


class MissionDisplay(ProgressLine):
    """Use as a context manager, and hand `record` the run's messages."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._started_s: float | None = None
        self._statuses: dict[str, MissionStatus] = {}
        self.update(0.0, "getting ready; the first run also compiles")

    def record(self, topic: Topic[Any], message: object, boat: str = "") -> None:
        """The line shows whichever boat of a team has furthest to go."""
        if isinstance(message, MissionStatus) and message.state != MissionState.IDLE:
            if message.outcome is None:
                self._started_s = message.time_s - message.elapsed_s
            self._statuses[boat] = message
            last, status = min(self._statuses.items(), key=lambda item: item[1].progress)
            self.update(status.progress, f"{last} {describe(status)}".lstrip())
        elif isinstance(message, Event):
            elapsed_s = 0.0 if self._started_s is None else max(message.time_s - self._started_s, 0.0)
            labels = (boat, "" if message.severity == Severity.INFO else message.severity, message.text)
            self.say(
                f"[{clock(elapsed_s)}] {': '.join(filter(None, labels))}", _EVENT_STYLES[message.severity]
            )


def describe(status: MissionStatus) -> str:
    covered = f", {status.covered_m:.0f} of {status.total_m:.0f} m covered" if status.total_m else ""
    return f"{clock(status.elapsed_s)} {status.state}, task {status.task + 1} of {status.task_count}{covered}"


def show_ending(summary: Summary, out: Path) -> None:
    """The outcome, anything alarming, the gaps, and where the report is."""
    outcome, coverage, gaps = summary["outcome"], summary["coverage"], summary["gaps"]
    headline = f"{summary['name']}: {outcome} after {clock(summary['duration_s'])} ({summary['detail']})"
    say(headline, _OUTCOME_STYLES.get(outcome, "bold red"))
    say_some([f"WARNING: {warning}" for warning in summary["warnings"]], "bold red")
    if coverage["lines"]:
        rms_m = summary["cross_track"]["rms_m"] if "cross_track" in summary else None  # a team has none
        error = "" if rms_m is None else f", cross-track error {amount(rms_m, 'm', 2)} RMS"
        say(f"Covered {percent(coverage['share'])} of {amount(coverage['total_m'], 'm', 0)}{error}")
    say_some(list(map(_gap_line, gaps)))
    say(f"Report: {(out / REPORT).absolute()}")


def _gap_line(gap: Summary) -> str:
    stretch = f"line {gap['line']}, {gap['start_m']:.0f} m to {gap['end_m']:.0f} m"
    return f"Gap: {': '.join(filter(None, (gap.get('boat'), stretch, reason(gap['reason']))))}"
