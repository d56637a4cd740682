"""A campaign's runs: which are still to do, doing one anywhere, and keeping what comes back."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from trackline.errors import InputError
from trackline.evaluation import folders
from trackline.evaluation.campaign.report import campaign_report
from trackline.evaluation.campaign.table import CRASHED, RUNS, UNREADABLE, ResultRow, write_table
from trackline.evaluation.run import run_folder
from trackline.jobs.campaign.cases import Case
from trackline.jobs.sailing import run_scenario
from trackline.jobs.workers import Crash, in_processes, on_cluster
from trackline.links.bags.setup import LOCKSTEP, Setup, setup_text
from trackline.scenario import Scenario

TABLE = "results.csv"
MAX_RUNS = 100_000
_INPUTS = "inputs.json"  # written last, so it also says that the folder is whole
_CRASH = "crash.txt"
_INPUTS_VERSION = 1
Files = dict[str, bytes]


@cache
def code_fingerprint() -> str:
    """Of Trackline's own source: its version number does not change while someone is tuning it."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for source in sorted(root.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def scenario_fingerprint(scenario: Scenario) -> str:
    """Of what a bag keeps in order to replay a run, so that nothing added to a scenario can be forgotten."""
    heard = scenario.conditions.traffic.deliveries  # a bag has these as messages instead
    return hashlib.sha256(f"{setup_text(Setup(scenario, LOCKSTEP, None))}{heard!r}".encode()).hexdigest()


@dataclass(frozen=True)
class Job:
    """All that a worker needs. It shares no files with the client."""

    row: int
    scenario: Scenario
    seed: int
    bag: bool
    inputs: dict[str, object]


def run_job(job: Job) -> Files:
    if job.inputs["code"] != code_fingerprint():
        raise RuntimeError("the worker has different Trackline code from the client")
    with tempfile.TemporaryDirectory(prefix="trackline-") as name:
        out = Path(name)
        run_scenario(job.scenario, job.seed, out, bag=job.bag)
        return {
            file.relative_to(out).as_posix(): file.read_bytes() for file in out.rglob("*") if file.is_file()
        }


class Campaign:
    def __init__(
        self, cases: list[Case], seeds: int, out: Path, overrides: Mapping[str, object], bags: bool
    ) -> None:
        if (total := seeds * sum(case.repeats for case in cases)) > MAX_RUNS:
            raise InputError(f"the campaign comes to {total:,} runs; the limit is {MAX_RUNS:,}")
        _require_one_readable(cases, overrides)
        folders.claim(out, "campaign", (TABLE, run_folder.REPORT, RUNS))
        self._out, self._overrides, self._bags = out, overrides, bags
        self._cases: list[tuple[Case, range]] = []
        self.rows: list[ResultRow] = []
        self.reused = 0
        for case in cases:
            first = len(self.rows)
            self.rows += [
                ResultRow(case.label, case.entry.path, seed) for seed in range(seeds * case.repeats)
            ]
            self._cases.append((case, range(first, len(self.rows))))

    def sail(
        self,
        at_once: int | None,
        scheduler: str | None,
        settled: Callable[[ResultRow], None],
        tell: Callable[[str], None],
    ) -> None:
        """On this machine, or else on a Dask cluster. `settled` is told of every row, in no fixed order."""
        waiting = self.jobs(settled, tell)
        if scheduler is None:
            results = in_processes(run_job, waiting, at_once)
        else:
            results = on_cluster(run_job, waiting, scheduler, tell)
        with closing(results):
            for job, result in results:
                settled(self.keep(job, result))

    def jobs(self, settled: Callable[[ResultRow], None], tell: Callable[[str], None]) -> Iterator[Job]:
        """The runs still to do; `settled` is told of the others. Only one world is loaded at a time."""
        for case, numbers in self._cases:
            try:
                scenario = case.load(self._overrides)
            except InputError as error:
                for row in self.rows[numbers.start : numbers.stop]:
                    row.outcome, row.detail = UNREADABLE, str(error)
                    settled(row)
                continue
            for remark in scenario.site.remarks:
                tell(f"{case.label}: {remark}")
            digests = {"code": code_fingerprint(), "scenario": scenario_fingerprint(scenario)}
            for number in numbers:
                row = self.rows[number]
                inputs: dict[str, object] = {"version": _INPUTS_VERSION, **digests, "seed": row.seed}
                if self._reuse(row, inputs, scenario.boats):
                    settled(row)
                else:
                    yield Job(number, scenario, row.seed, self._bags, inputs)

    def keep(self, job: Job, result: Files | Crash) -> ResultRow:
        row = self.rows[job.row]
        folder = self._out / row.folder
        run_folder.prepare(folder, also=(_INPUTS, _CRASH, *job.scenario.boats))
        if isinstance(result, Crash):
            _write(folder, {_CRASH: f"{result.cause}\n\n{result.trace}".encode(errors="replace")})
            row.outcome, row.detail = CRASHED, result.cause
        else:
            _write(folder, result | {_INPUTS: json.dumps(job.inputs).encode()})
            _finish(row, folder, job.scenario.boats)
        return row

    def write_results(self) -> None:
        folders.set_aside(self._out, (TABLE, run_folder.REPORT))
        with folders.writing_to(self._out):
            write_table(self._out / TABLE, self.rows)
            report = campaign_report(self.rows, self._overrides)
            (self._out / run_folder.REPORT).write_text(report, encoding="utf-8", errors="replace")

    def _reuse(self, row: ResultRow, inputs: dict[str, object], boats: tuple[str, ...]) -> bool:
        folder = self._out / row.folder
        needed = [run_folder.TRACK, run_folder.REPORT, *([run_folder.BAG] if self._bags else [])]
        try:
            if json.loads((folder / _INPUTS).read_bytes()) != inputs:
                return False
            if not all((folder / boat / name).exists() for boat in boats or ("",) for name in needed):
                return False
            _finish(row, folder, boats)
        except (OSError, ValueError, KeyError, TypeError):
            return False
        self.reused += 1
        return True


def _require_one_readable(cases: list[Case], overrides: Mapping[str, object]) -> None:
    """A fault in every world, such as a mistyped --set, is bad input and not a table of failures."""
    errors = []
    for case in cases:
        try:
            case.load(overrides)
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def _finish(row: ResultRow, folder: Path, boats: tuple[str, ...]) -> None:
    whole, *each = (json.loads((folder / boat / run_folder.SUMMARY).read_bytes()) for boat in ("", *boats))
    row.finish(whole, each)


def _write(folder: Path, files: Files) -> None:
    with folders.writing_to(folder):
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
