"""The folder that `trackline fleet` leaves."""

import re
from pathlib import Path

from trackline.evaluation import folders
from trackline.evaluation.fleet.missions import gpx_text, mission_text, world_text
from trackline.evaluation.fleet.plan import FleetPlan
from trackline.evaluation.fleet.report import fleet_report

MISSIONS, GPX, REPORT = "missions", "fleet.gpx", "report.html"
_NAMES = (MISSIONS, GPX, REPORT)


def claim(out: Path) -> None:
    folders.claim(out, "fleet", _NAMES)


def write(out: Path, plan: FleetPlan) -> list[str]:
    """Into a claimed folder; an earlier plan moves to earlier/. Gives the vehicles that have no world."""
    texts, worldless = {GPX: gpx_text(plan, plan.members), REPORT: fleet_report(plan)}, []
    for number, member in enumerate(plan.members, 1):
        # The number keeps apart names that differ only in what a file's name cannot hold.
        stem = "-".join([f"{MISSIONS}/{number:02}", *re.findall(r"\w+", member.name.lower())])
        texts |= {f"{stem}.json": mission_text(plan, member), f"{stem}.gpx": gpx_text(plan, [member])}
        if world := world_text(plan, member):
            texts[f"{stem}.yaml"] = world
        else:
            worldless.append(member.name)
    folders.set_aside(out, _NAMES)
    with folders.writing_to(out):
        (out / MISSIONS).mkdir()
        for name, text in texts.items():
            (out / name).write_text(text, encoding="utf-8", errors="replace")
    return worldless
