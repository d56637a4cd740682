"""The folder that every run leaves."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import yaml

from trackline.evaluation import folders
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run.gap_file import GAPS, gap_file
from trackline.evaluation.run.report import run_report
from trackline.evaluation.run.summary import Assessment, Summary
from trackline.messages import Outcome
from trackline.scenario import Site

SUMMARY, TRACK, SETTINGS, REPORT, BAG = "summary.json", "track.csv", "settings.yaml", "report.html", "bag"
_RESULTS = (SUMMARY, TRACK, SETTINGS, REPORT, GAPS)
_NAMES = (*_RESULTS, BAG)
_SETTINGS_VERSION = 1


def claim(out: Path, also: tuple[str, ...] = ()) -> None:
    folders.claim(out, "run", (*_NAMES, *also))


def prepare(out: Path, also: tuple[str, ...] = ()) -> None:
    """Call before sailing. An earlier run, with any more of its files named in `also`, moves to earlier/."""
    claim(out, also)
    folders.set_aside(out, (*_NAMES, *also))


def prepare_for(bag_files: Sequence[Path], out: Path) -> None:
    """Call before writing the results of bags. If one is this folder's own, it stays where it is."""
    is_own = any((out / BAG).resolve() in file.resolve().parents for file in bag_files)
    names = _RESULTS if is_own else _NAMES
    folders.claim(out, "run", names)
    folders.set_aside(out, names)


def write(out: Path, log: RunLog, *, mode: str, seed: int | None) -> Summary:
    """Write everything but the bag, however far the mission got."""
    assessment = Assessment(log)
    summary = assessment.summary(mode, seed)
    with folders.writing_to(out):
        out.mkdir(parents=True, exist_ok=True)
        assessment.track.write_csv(out / TRACK, log.scenario.site.frame)
        (out / SETTINGS).write_text(_resolved_settings(log.scenario.site), encoding="utf-8")
        (out / SUMMARY).write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
        (out / GAPS).write_text(gap_file(assessment), encoding="utf-8")
        (out / REPORT).write_text(run_report(assessment, summary), encoding="utf-8", errors="replace")
    return summary


def exit_status(summary: Summary) -> int:
    return {Outcome.COMPLETE: 0, Outcome.PARTIAL: 3}.get(summary["outcome"], 1)


def _resolved_settings(site: Site) -> str:
    content = {
        "version": _SETTINGS_VERSION,
        "vessel": site.vessel.as_json(),
        "settings": asdict(site.settings),
    }
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
