"""Checking a mission before it is sailed: what it holds, what is wrong with it, and what it will take."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from trackline.errors import InputError
from trackline.evaluation import folders
from trackline.evaluation.check.findings import Findings
from trackline.evaluation.check.report import check_report
from trackline.formats.drafting.draft import Draft

VERSION = 1
PAGE = "check.html"
_OF_A_TEAM = (
    "Distance and energy are the team's; time and battery are the most that one boat needs. "
    "Problems number each boat's own lines and tasks, and the map shows one way through them all"
)


class Checked:
    """Its obstacles are those of its problems that keep work from being done."""

    def __init__(self, draft: Draft, overrides: Mapping[str, object]) -> None:
        self.name, self.site, self._counts = draft.name, draft.site(overrides), asdict(draft.counts)
        self.findings: Findings | None = None
        self.obstacles: list[str] = []
        self.notes = list(draft.notes)
        if draft.mission is None:
            self.notes.append(f"There is {draft.nothing_to_do}")
        else:
            try:
                self.findings = Findings.of(draft.with_any_start().scenario(overrides))
                self.obstacles = self.findings.problems
            except InputError as error:  # the file was read, so what it holds can still be told
                self.obstacles = [f"It cannot be sailed: {error}"]
        if draft.chart is None:
            self.notes.append("There is no chart, so nothing is checked against land or depth")
        if draft.team:
            self.notes.append(_OF_A_TEAM)
        self.problems = [*self.obstacles, *(f"Not carried out: {what}" for what in draft.skipped)]

    def facts(self) -> dict[str, object]:
        frame, findings = self.site.frame, self.findings
        return {
            "version": VERSION,
            **self._counts,
            "problems": self.problems,
            "notes": self.notes,
            "origin": {"lat": frame.latitude_deg, "lon": frame.longitude_deg},
            "vessel": self.site.vessel.name,
            "expected": findings and findings.expected(),
        }

    @property
    def description(self) -> str:
        """The place is spelt out, since nothing else shows up a whole file with its axes swapped."""
        held = ", ".join(
            f"{count} {name[:-1] if count == 1 else name}" for name, count in self._counts.items()
        )
        lat, lon = self.site.frame.latitude_deg, self.site.frame.longitude_deg
        return f"{held}, near {abs(lat):.4f} {'NS'[lat < 0]}, {abs(lon):.4f} {'EW'[lon < 0]}"

    def write(self, out: Path) -> None:
        text = check_report(self.name, self.description, self.site, self.findings, self.problems, self.notes)
        folders.claim(out, "check", (PAGE,))
        folders.set_aside(out, (PAGE,))
        with folders.writing_to(out):
            (out / PAGE).write_text(text, encoding="utf-8", errors="replace")
