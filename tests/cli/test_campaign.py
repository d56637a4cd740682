import csv
import json
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from trackline.evaluation.campaign.table import campaign_status
from trackline.formats import bundled
from trackline.formats.records.policy_file import policy_text
from trackline.formats.scenario_file import load_scenario
from trackline.formats.vessel_file import load_vessel
from trackline.jobs.campaign.cases import find_cases
from trackline.jobs.campaign.runs import Campaign, run_job, scenario_fingerprint
from trackline.jobs.sailing import run_scenario
from trackline.jobs.workers import Crash, in_processes
from trackline.planning.waypoints.judge import untrained

TEAM = """version: 1
boats:
  - {name: a, start: {x: 0, y: 0, heading_deg: 0}, tasks: [{hold: {duration_s: 1}}]}
  - {name: b, start: {x: 90, y: 0, heading_deg: 0}, tasks: [{hold: {duration_s: 2}}]}
"""


def table(out):
    return list(csv.DictReader((out / "results.csv").read_text().splitlines()))


def test_workers_outlive_a_killed_process_and_an_error():
    items = [signal.SIGKILL, signal.SIGWINCH, "no signal", signal.SIGURG]
    assert [
        result.cause.split(":")[0] if result else result
        for _, result in in_processes(signal.raise_signal, items, 1)
    ] == ["the worker process was killed by signal 9", None, "TypeError", None]


def test_folder_with_a_failing_and_an_unreadable_world(trackline_cli, short, tmp_path):
    (tmp_path / "late.test").write_text(short.read_text() + "time_limit 2")
    (tmp_path / "broken.yaml").write_text("version: 9")
    status, output, progress = trackline_cli("campaign", ".", "--seeds", 2, "--out", "out")
    rows = table(tmp_path / "out")
    assert (status, "6 of 6 runs" in progress) == (1, True)
    assert "2 unreadable, 2 failed, 2 complete" in output
    assert [row["outcome"] for row in rows] == ["unreadable"] * 2 + ["failed"] * 2 + ["complete"] * 2
    assert "broken.yaml, line 1" in rows[0]["detail"]
    assert float(rows[5]["energy_wh"]) == run_scenario(load_scenario(short), 1)["energy_wh"]
    links = set(re.findall(r'href="(.*?)"', Path("out/report.html").read_text()))
    assert [Path("out", link).is_file() for link in links] == [True] * 4
    assert not list(Path("out").rglob("bag"))


def test_only_results_of_the_same_inputs_are_reused(short, tmp_path):
    def still_to_do(seeds=1, overrides=(), bags=False):
        work = Campaign(find_cases([short]), seeds, tmp_path / "out", dict(overrides), bags)
        return work, list(work.jobs(lambda row: None, print))

    (tmp_path / "a.map").write_text("50\n__\n__")
    short.write_text("start 10 20 90 1.5\nline 18 20 30 20\nmap_file a.map")
    work, (job,) = still_to_do()
    work.keep(job, Crash("lost"))
    assert (work.rows[0].outcome, campaign_status(work.rows)) == ("crashed", 1)
    work, (job,) = still_to_do()
    work.keep(job, run_job(job))

    assert [job.seed for job in still_to_do(seeds=2)[1]] == [1]
    assert len(still_to_do(overrides={"planner.branching": 5})[1]) == 1
    assert len(still_to_do(bags=True)[1]) == 1
    (tmp_path / "a.map").write_text("50\n_#\n__")
    assert len(still_to_do()[1]) == 1
    job.inputs["code"] = "another release"
    with pytest.raises(RuntimeError, match="different Trackline code"):
        run_job(job)


def test_a_new_policy_or_a_moved_boat_makes_a_run_stale(write):
    def fingerprint(world=TEAM):
        return scenario_fingerprint(load_scenario(write("w.yaml", world), {"vessel": str(vessel)}))

    vessel = write("boat.yaml", bundled.find("vessel", "lutra").read_text())
    seen = [fingerprint(), fingerprint(TEAM.replace("x: 90", "x: 91"))]
    assert fingerprint() == seen[0]
    stopping = json.loads((bundled.POLICIES / "lutra.stopping.json").read_text())
    stopping["policies"][0]["weights"][1][50] += 1e-6
    write("boat.stopping.json", json.dumps(stopping))
    seen.append(fingerprint())
    write("boat.waypoints.json", policy_text(load_vessel(vessel)[0], untrained(), {}))
    seen.append(fingerprint())
    assert len(set(seen)) == 4


def test_a_team_is_one_row_with_the_figures_of_all_its_boats(write, tmp_path):
    def campaign(**overrides):
        work = Campaign(find_cases([write("team.yaml", TEAM)]), 1, tmp_path / "out", overrides, True)
        for job in work.jobs(lambda row: None, print):
            work.keep(job, run_job(job))
        work.write_results()
        return work.reused, *table(tmp_path / "out")

    reused, row = campaign()
    folder = tmp_path / "out" / row["folder"]
    boats = [json.loads((folder / name / "summary.json").read_text()) for name in "ab"]
    assert (reused, row["outcome"]) == (0, "complete")
    assert float(row["energy_wh"]) == pytest.approx(sum(boat["energy_wh"] for boat in boats))
    assert float(row["contact_clearance_m"]) == min(boat["safety"]["contact_clearance_m"] for boat in boats)
    assert campaign() == (1, row)
    assert campaign(**{"planner.branching": 5})[0] == 0 and (folder / "earlier/1/b/track.csv").exists()


def test_bad_setting_stops_the_campaign_before_it_begins(trackline_cli, short):
    status, _, errors = trackline_cli("campaign", short, "--out", "out", "--set", "planner.nope=1")
    assert (status, "unknown setting" in errors, Path("out").exists()) == (2, True, False)


def test_interrupted_campaign_resumes(spawn, trackline_cli, short, tmp_path):
    (tmp_path / "long.test").write_text("start 0 0 90\nline 10 0 5000 0\n")
    arguments = "campaign", "short.test", "long.test", "--out", "out", "--jobs", 1
    process = spawn("trackline.cli.main", *arguments)
    assert "1 of 2 runs" in process.stderr.readline()
    os.killpg(process.pid, signal.SIGINT)  # as a terminal does: to the workers too
    output, errors = process.communicate(timeout=60)
    assert (process.returncode, errors, "to resume" in output) == (1, "", True)
    assert [row["outcome"] for row in table(tmp_path / "out")] == ["complete", "not_run"]

    (tmp_path / "long.test").write_text(short.read_text())
    status, output, _ = trackline_cli(*arguments)
    assert (status, "2 complete (1 kept from before)" in output) == (0, True)


def test_dask_cluster(spawn, trackline_cli, short, tmp_path):
    from distributed import Client

    private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    scheduler = spawn("distributed.cli.dask_scheduler", *private, "--port", 0)
    address = next(found[1] for line in scheduler.stderr if (found := re.search(r"at:\s+(tcp:\S+)", line)))
    for name in ("first", "second"):  # elsewhere, so that the client's relative paths mean nothing to them
        (tmp_path / name).mkdir()
        options = "--nthreads", 1, "--no-nanny", "--local-directory", "."
        spawn("distributed.cli.dask_worker", address, *private, *options, cwd=name, stderr=subprocess.DEVNULL)
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        status, _, _ = trackline_cli(
            "campaign", "short.test", "--seeds", 4, "--out", "out", "--scheduler", address, "--bags"
        )
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert (status, sum(done.values()), min(done.values()) > 0) == (0, 4, True)
    run_scenario(load_scenario(short), 3, tmp_path / "here")
    assert Path("out/runs/short/seed-3/track.csv").read_text() == Path("here/track.csv").read_text()
    assert Path("out/runs/short/seed-3/bag/metadata.yaml").is_file()
