"""Two boats whose ways cross, through the command."""

import json

from typer.testing import CliRunner

from trackline.cli.main import app

WORLD = """
version: 1
boats:
  - {name: east, start: {x: -35, y: 0, heading_deg: 90, speed_mps: 2}, tasks: [{goto: {x: 35, y: 0}}]}
  - {name: north, start: {x: 0, y: -35, heading_deg: 0, speed_mps: 2}, tasks: [{goto: {x: 0, y: 35}}]}
time_limit_s: 150
"""


def test_two_boats_see_and_avoid_each_other(tmp_path):
    (tmp_path / "w.yaml").write_text(WORLD)
    out = tmp_path / "run"
    assert CliRunner().invoke(app, ["sim", str(tmp_path / "w.yaml"), "--out", str(out)]).exit_code == 0
    team = json.loads((out / "summary.json").read_text())
    assert team["duration_s"] == max(boat["duration_s"] for boat in team["boats"].values())
    for boat, other in (("east", "north"), ("north", "east")):
        (met,) = json.loads((out / boat / "summary.json").read_text())["safety"]["contacts"]
        assert met["name"] == other
        assert met["clearance_m"] == team["boats"][boat]["clearance_m"] > 3
        assert f'href="{boat}/report.html"' in (out / "report.html").read_text()
