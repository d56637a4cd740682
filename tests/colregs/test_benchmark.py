"""The benchmark's sums, on runs that are made up."""

import json
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

BENCHMARKS = Path(__file__).resolve().parents[2] / "benchmarks"
KEPT = {
    "class": "head_on",
    "breaches": [],
    "collided": False,
    "closest_m": 9.0,
    "closest_share": 1.5,
    "unseen_turn": False,
    "is_clear": True,
}


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return runpy.run_path(str(BENCHMARKS / "colregs.py"))["random"].__globals__


@pytest.mark.parametrize(
    ("other", "status"),
    [
        ({"class": None}, 0),
        ({"class": None, "breaches": ["too_close"]}, 1),
        ({"breaches": ["mission_not_complete"]}, 1),
        ({"class": None, "collided": True}, 1),
    ],
)
def test_a_bad_run_counts_whether_or_not_it_had_a_class(benchmark, other, status):
    benchmark["_report_random"](targets := benchmark["Targets"](), [KEPT] * 500 + [KEPT | other] * 30)
    assert targets.report() == status


def test_it_resumes_only_from_what_the_same_code_sailed(benchmark, tmp_path):
    codes, sailed, saved = ("other", benchmark["_code_digest"]()), [], tmp_path / "runs.jsonl"
    saved.write_text("".join(json.dumps(KEPT | {"seed": n, "code": c}) + "\n" for n, c in enumerate(codes)))
    benchmark["_each"] = lambda _, seeds, __: sailed.extend(seeds) or [(n, KEPT | {"seed": n}) for n in seeds]
    for _ in range(2):
        benchmark["random"](benchmark["Targets"](), SimpleNamespace(first_seed=0, count=3, results=saved))
    assert sailed == [0, 2]
