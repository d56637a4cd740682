"""Real charts: what is read from them, how quickly, and a survey that runs onto the shore of one.

The track is judged against the chart's own vectors, read here without any of Trackline's chart code.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio
import shapely
import yaml
from targets import Targets, print_table

from trackline.evaluation.pages.map_view import LAND, WATER, WIDTH, View, scale_bar
from trackline.formats.charts.chart_file import load_chart
from trackline.formats.scenario_file import load_scenario
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.jobs.sailing import run_scenario
from trackline.scenario import Scenario

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "charts"
ORIGIN = (47.2775, -122.4650)  # off Old Town, on the south-west shore of Commencement Bay
OUTLINE = [(-300, -100), (50, -320), (230, -40), (60, 60), (100, 130), (-110, 240)]
UNDER_KEEL_M = 0.5
# Every other layer is taken as an obstacle, so that a class which Trackline forgot would show here.
_HARMLESS = {"DSID", "C_AGGR", "M_COVR", "M_NPUB", "M_NSYS", "M_QUAL", "MAGVAR", "SEAARE", "SBDARE", "DEPCNT"}
_HARMLESS |= {
    "ACHARE",
    "CBLARE",
    "CTNARE",
    "DMPGRD",
    "FAIRWY",
    "FERYRT",
    "NAVLNE",
    "PIPARE",
    "PIPSOL",
    "PRCARE",
}
_HARMLESS |= {"RECTRC", "RESARE", "TSSBND", "TSSLPT", "WATTUR"}
_AGREED = ("outcome", "duration_s", "distance_m", "coverage", "gaps", "cross_track", "safety")


class Truth(NamedTuple):
    land: shapely.Geometry
    unsafe: shapely.Geometry  # land, shallows, uncharted water and obstacles
    depths: list[tuple[shapely.Geometry, float]]


def read_truth(cell: Path, needed_m: float) -> Truth:
    frame, near = LocalFrame(*ORIGIN), shapely.Point(ORIGIN[::-1]).buffer(0.02)
    layers: dict[str, list[tuple[shapely.Geometry, float]]] = {}
    for name in sorted({name for name, _ in pyogrio.list_layers(cell)} - _HARMLESS):
        meta, _, shapes, columns = pyogrio.raw.read(cell, layer=name)
        fields = dict(zip(meta["fields"], columns, strict=True))
        depths = fields.get("DRVAL1", fields.get("VALSOU", np.full(len(shapes), np.nan)))
        parts, index = shapely.get_parts(shapely.from_wkb(shapes), return_index=True)
        depths = shapely.get_z(parts) if name == "SOUNDG" else depths[index]
        kept = shapely.intersects(parts, near)
        placed = shapely.transform(parts[kept], lambda p: np.column_stack(frame.to_map(p[:, 1], p[:, 0])))
        layers[name] = list(zip(placed, depths[kept], strict=True))
    deep = shapely.union_all([s for s, depth in layers["DEPARE"] + layers["DRGARE"] if depth >= needed_m])
    features = [feature for layer in layers.values() for feature in layer]
    unsafe = [shape for shape, depth in features if not depth >= needed_m]
    return Truth(
        shapely.union_all([shape for shape, _ in layers["LNDARE"]]),
        shapely.GeometryCollection([shapely.Point(0, 0).buffer(1000) - deep, *unsafe]),
        [(shape, depth) for shape, depth in features if not math.isnan(depth)],
    )


def world(cell: Path) -> dict[str, Any]:
    """The boat works inshore in a tidal stream, while other vessels pass through the area."""
    area = {
        "outline": [{"x": x, "y": y} for x, y in OUTLINE],
        "swath": {"port_deg": 70, "starboard_deg": 65, "port_m": 25, "starboard_m": 25},
        "run_in_m": 10,
        "cross_lines": 2,
    }
    vessels = [
        ("Launch", 520, -190, 300, 3.0, 4, 12),
        ("Yacht", -770, 620, 120, 1.5, 4, 12),
        ("Tug and tow", 1110, -480, 300, 1.2, 12, 60),
        ("Workboat", -2500, 1580, 120, 2.0, 5, 15),
    ]
    names = ("name", "x", "y", "course_deg", "speed_mps", "width_m", "length_m")
    return {
        "version": 1,
        "name": "Commencement Bay",
        "origin": dict(zip(("lat", "lon"), ORIGIN, strict=True)),
        "start": {"x": 200, "y": 120, "heading_deg": 225},
        "time_limit_s": 7200,
        "chart": {"file": str(cell), "under_keel_m": UNDER_KEEL_M},
        "tasks": [{"survey": {"area": area}}],
        "current": {"tide": {"speed_mps": 0.3, "toward_deg": 300}},
        "contacts": [dict(zip(names, vessel, strict=True)) for vessel in vessels],
    }


def loading(data: Path, targets: Targets) -> None:
    vessel = load_vessel("cworker4")[0]
    for label, name, origin, bounds, limit_s in (
        ("US5WA22M, 1.4 km square", "US5WA22M", ORIGIN, (-700, -700, 700, 700), 1.0),
        ("US5WA22M, all of it", "US5WA22M", ORIGIN, None, 2.0),
        ("F00788_SR_8m.tif", "F00788_SR_8m.tif", (48.153, -122.670), None, 1.0),
        ("tb3_sandbox.yaml", "nav2/tb3_sandbox.yaml", ORIGIN, None, 1.0),
    ):
        began = time.process_time()
        loaded = load_chart([data / name], LocalFrame(*origin), vessel, bounds)
        targets.at_most(f"CPU time to load {label}", time.process_time() - began, limit_s, "s")
        print(*loaded.described, sep="\n", end="\n\n")


def evaluated(run: Path, out: Path) -> dict[str, Any]:
    command = [sys.executable, "-c", "from trackline.cli.main import main; main()", "evaluate"]
    subprocess.run([*command, str(run / "bag"), "--out", str(out)], check=False, stdout=subprocess.DEVNULL)
    return json.loads((out / "summary.json").read_text(encoding="utf-8"))


def bay(cell: Path, seeds: list[int], folder: Path, pictures: Path | None, targets: Targets) -> None:
    (path := folder / "bay.yaml").write_text(yaml.safe_dump(world(cell)), encoding="utf-8")
    scenario = load_scenario(path)
    print(*scenario.site.remarks[1:], sep="\n")
    vessel, outline = scenario.site.vessel, shapely.Polygon(OUTLINE)
    truth = read_truth(cell, vessel.draught_m + UNDER_KEEL_M)
    hull_m, rows = 0.5 * math.hypot(vessel.length_m, vessel.beam_m), []
    for seed in seeds:
        run = folder / f"seed{seed}"
        summary = run_scenario(scenario, seed, run, bag=True)
        columns = np.genfromtxt(run / "track.csv", delimiter=",", names=True)
        track = shapely.LineString(np.column_stack([columns["x_m"], columns["y_m"]]))
        again, safety = evaluated(run, folder / f"evaluated{seed}"), summary["safety"]
        rows.append(
            {
                "Seed": seed,
                "Outcome": summary["outcome"],
                "Time, s": round(summary["duration_s"]),
                "Line covered, %": round(100 * summary["coverage"]["share"], 2),
                "Least depth, m": min(d for shape, d in truth.depths if shape.distance(track) <= hull_m),
                "Hull to unsafe water, m": round(track.distance(truth.unsafe) - hull_m, 1),
                "Nearest vessel, m": round(safety["contact_clearance_m"], 1),
                "Figures that differ": sum(again[name] != summary[name] for name in _AGREED),
            }
        )
        if pictures and seed == seeds[0]:
            pictures.mkdir(parents=True, exist_ok=True)
            (pictures / "areas.svg").write_text(picture(scenario, truth, track), encoding="utf-8")
    print_table(list(rows[0]), [list(row.values()) for row in rows])
    least = {name: min(row[name] for row in rows) for name in rows[0]}
    targets.at_least("Share of the polygon on land", 100 * (outline & truth.land).area / outline.area, 5, "%")
    targets.at_most("Runs not complete", sum(row["Outcome"] != "complete" for row in rows), 0)
    targets.at_least("Line covered", least["Line covered, %"], 99, "%")
    targets.at_least(
        "Least depth under the hull", least["Least depth, m"], vessel.draught_m + UNDER_KEEL_M, "m"
    )
    targets.at_least("Hull to unsafe water", least["Hull to unsafe water, m"], 0.1, "m")
    targets.at_least("Nearest vessel", least["Nearest vessel, m"], hull_m, "m")
    targets.at_most(
        "Figures that evaluate gives otherwise", sum(row["Figures that differ"] for row in rows), 0
    )


def picture(scenario: Scenario, truth: Truth, track: shapely.LineString) -> str:
    view = View.around(shapely.get_coordinates([track, shapely.Polygon(OUTLINE)]), None)
    shown = shapely.box(-5, -5, WIDTH + 5, view.height + 5)

    def drawn(shape: shapely.Geometry, fill: str, stroke: str = "none", width: float = 1.0) -> str:
        pixels = shapely.transform(shape, lambda p: (p - (view.west, view.north)) * (view.scale, -view.scale))
        parts = shapely.get_parts(
            shapely.simplify(pixels, 0.2).intersection(shown) if fill != "none" else pixels
        )
        chains = [chain for part in parts for chain in (list(shapely.get_rings(part)) or [part])]
        runs = (" ".join(f"{x:.1f},{y:.1f}" for x, y in c.simplify(0.2).coords) for c in chains if c.length)
        data = "".join(f"M{run}" for run in runs)
        return (
            f'<path d="{data}" fill="{fill}" fill-rule="evenodd" stroke="{stroke}" stroke-width="{width}"/>'
        )

    obstacles = shapely.union_all(shapely.buffer(shapely.get_parts(truth.unsafe), 1.0, quad_segs=2))
    lines = shapely.MultiLineString([[(s.x0, s.y0), (s.x1, s.y1)] for s in scenario.mission.lines])
    layers = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {view.height}">',
        "<style>.scale{fill:none;stroke:#222}text{font-family:sans-serif}</style>",
        drawn(shapely.Point(0, 0).buffer(1000), WATER),
        drawn(obstacles, "#9dbfae"),
        drawn(truth.land, LAND),
        drawn(shapely.LinearRing(OUTLINE), "none", "#a0309a", 2),
        drawn(lines, "none", "#f0a030", 4),
        drawn(track, "none", "#153e75"),
        scale_bar(view),
        "</svg>\n",
    ]
    return "\n".join(layers)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="the folder that holds US5WA22M and the rest")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--out", type=Path, help="a new folder to keep the world and the runs in")
    parser.add_argument("--pictures", type=Path, help="a folder for the picture in docs/areas.md")
    given = parser.parse_args()
    cell = given.data.resolve() / "US5WA22M" / "US5WA22M.000"
    if not cell.is_file():
        print(f"Skipped: {cell} is absent.")
        return 0
    targets = Targets()
    loading(given.data, targets)
    with tempfile.TemporaryDirectory() as scratch:
        if given.out:
            given.out.mkdir(parents=True)
        bay(cell, given.seeds, given.out or Path(scratch), given.pictures, targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
