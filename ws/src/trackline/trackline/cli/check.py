"""`trackline check`: what a mission holds, what is wrong with it, and what it will take."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say
from trackline.errors import InputError

if TYPE_CHECKING:
    from trackline.formats.drafting.draft import Draft
    from trackline.scenario import Site

_Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]
_Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Also write DIR/check.html, with a map.")
]

VERSION = 1
PAGE = "check.html"
_CANNOT_ALL_BE_DONE = 3
_OF_A_TEAM = (
    "Distance and energy are the team's; time and battery are the most that one boat needs. "
    "Problems number each boat's own lines and tasks, and the map shows one way through them all"
)


def check(
    mission: options.Mission,
    chart: options.Chart = None,
    as_json: _Json = False,
    out: _Out = None,
    vessel: options.Vessel = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
    set_: options.Set = None,
) -> None:
    """Read a mission, and tell what cannot be sailed and the time and energy that the rest needs."""
    from trackline.formats.scenario_file import load_draft

    overrides = options.parse_overrides(set_) | options.extras(vessel, chart, crs, spacing)
    checked = _Checked(load_draft(mission, overrides), overrides)
    if out is not None:
        checked.write(out)
    if as_json:
        print(json.dumps(checked.facts(), indent=2))
    else:
        checked.show(out)
    raise typer.Exit(_CANNOT_ALL_BE_DONE if checked.obstacles else 0)


class _Checked:
    def __init__(self, draft: "Draft", overrides: dict[str, object]) -> None:
        from trackline.evaluation.check.findings import Findings

        self._draft = draft
        self._site: Site = draft.site(overrides)
        self._findings: Findings | None = None
        self.obstacles: list[str] = []
        self._notes = list(draft.notes)
        if draft.mission is None:
            self._notes.append(f"There is {draft.nothing_to_do}")
        else:
            try:
                self._findings = Findings.of(draft.with_any_start().scenario(overrides))
                self.obstacles = self._findings.problems
            except InputError as error:  # the file was read, so what it holds can still be told
                self.obstacles = [f"It cannot be sailed: {error}"]
        if draft.chart is None:
            self._notes.append("There is no chart, so nothing is checked against land or depth")
        if draft.team:
            self._notes.append(_OF_A_TEAM)
        self._problems = [*self.obstacles, *(f"Not carried out: {what}" for what in draft.skipped)]

    def facts(self) -> dict[str, object]:
        frame, findings = self._site.frame, self._findings
        return {
            "version": VERSION,
            **asdict(self._draft.counts),
            "problems": self._problems,
            "notes": self._notes,
            "origin": {"lat": frame.latitude_deg, "lon": frame.longitude_deg},
            "vessel": self._site.vessel.name,
            "expected": findings and findings.expected(),
        }

    def show(self, out: Path | None) -> None:
        from trackline.evaluation.check.sketch import sketch

        say(f"{self._draft.name}: {self._what()}", "bold")
        for row in sketch(self._site, self._findings):
            say(row)
        if self._findings is not None:
            say(self._findings.outlook(), "bold")
        for note in self._notes:
            say(f"Note: {note}")
        for problem in self._problems:
            say(f"Problem: {problem}", "bold red" if problem in self.obstacles else "yellow")
        if not self._problems:
            say("No problems found.", "bold green")
        if out is not None:
            say(f"Map: {(out / PAGE).absolute()}")

    def write(self, out: Path) -> None:
        from trackline.evaluation import folders
        from trackline.evaluation.check.report import check_report

        text = check_report(
            self._draft.name, self._what(), self._site, self._findings, self._problems, self._notes
        )
        folders.claim(out, "check", (PAGE,))
        folders.set_aside(out, (PAGE,))
        with folders.writing_to(out):
            (out / PAGE).write_text(text, encoding="utf-8", errors="replace")

    def _what(self) -> str:
        """The place is spelt out, since nothing else shows up a whole file with its axes swapped."""
        counts = asdict(self._draft.counts).items()
        held = ", ".join(f"{count} {name[:-1] if count == 1 else name}" for name, count in counts)
        lat, lon = self._site.frame.latitude_deg, self._site.frame.longitude_deg
        return f"{held}, near {abs(lat):.4f} {'NS'[lat < 0]}, {abs(lon):.4f} {'EW'[lon < 0]}"
