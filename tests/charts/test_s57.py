"""S-57 cells: what each feature means, and that updates are applied or the chart is refused."""

import math

import pytest
from shapely import LineString, Point, box

from charts.samples import geojson, geotiff, load, s57
from trackline.errors import InputError
from trackline.geometry.frame import LocalFrame

SEA = ("DEPARE", box(0, 0, 400, 200), {"DRVAL1": 5, "DRVAL2": 10})
ROCK = ("UWTROC", Point(100, 100))

# Each lies at its own x, on y = 100. The boat needs 1.5 m.
FEATURES = {
    "land": (False, "LNDARE", "area", {}),
    "islet": (False, "LNDARE", "point", {}),
    "shoal": (False, "DEPARE", "area", {"DRVAL1": 1.4, "DRVAL2": 20}),
    "just deep enough": (True, "DEPARE", "area", {"DRVAL1": 1.5}),
    "depth area of no depth": (False, "DEPARE", "area", {"DRVAL2": 20}),
    "dredged too little": (False, "DRGARE", "area", {"DRVAL1": 1}),
    "unsurveyed": (False, "UNSARE", "area", {}),
    "rock of no depth": (False, "UWTROC", "point", {"VALSOU": "", "WATLEV": 3}),
    "shallow wreck": (False, "WRECKS", "point", {"VALSOU": 1.2}),
    "deep wreck": (True, "WRECKS", "point", {"VALSOU": 4, "WATLEV": 3}),
    "floating obstruction": (False, "OBSTRN", "line", {"VALSOU": 4, "WATLEV": 7}),
    "foul area": (False, "OBSTRN", "area", {}),
    "pile": (False, "PILPNT", "point", {}),
    "buoy": (False, "BOYLAT", "point", {}),
    "pier": (False, "SLCONS", "line", {}),
    "boom": (False, "OILBAR", "line", {}),
    "shallow sounding": (False, "SOUNDG", 0.9, {}),
    "deep sounding": (True, "SOUNDG", 3.0, {}),
    "bridge": (True, "BRIDGE", "area", {}),
}
PLACES = {name: 30 + 50 * index for index, name in enumerate(FEATURES)}


@pytest.fixture(scope="module")
def harbour(tmp_path_factory):
    features = [("DEPARE", box(0, 0, 1000, 200) - box(500, 20, 520, 40), {"DRVAL1": 5, "DRVAL2": 10})]
    for name, (_, kind, form, attributes) in FEATURES.items():
        x = PLACES[name]
        forms = {"area": box(x - 5, 90, x + 5, 110), "line": LineString([(x, 90), (x, 110)])}
        shape = forms.get(form) or (Point(x, 100) if form == "point" else Point(x, 100, form))
        features.append((kind, shape, attributes))
    return s57(tmp_path_factory.mktemp("enc") / "HARBOUR.000", features)


@pytest.mark.parametrize("cell_m", [1, 7.3])
def test_each_feature_is_judged_at_any_cell_size(harbour, cell_m):
    chart = load(harbour, cell_m=cell_m).chart
    passable = {name: not chart.is_land(x, 100) for name, x in PLACES.items()}
    assert passable == {name: feature[0] for name, feature in FEATURES.items()}
    assert not any(chart.is_land(x + 25, 100) for x in PLACES.values())
    assert chart.is_land(510, 30), "a hole in the depth areas is not water"


def test_the_water_level_and_margin_move_only_what_has_a_depth(harbour):
    high = load(harbour, water_level_m=1.0)
    opened = {name for name, x in PLACES.items() if not (FEATURES[name][0] or high.chart.is_land(x, 100))}
    assert opened == {"shoal", "dredged too little", "shallow wreck", "shallow sounding"}
    assert (high.depths.at(5, 5), high.depths.at(PLACES["deep wreck"], 100)) == (6, 5)
    assert math.isnan(high.depths.at(510, 30))
    assert load(harbour, under_keel_m=3.5).chart.is_land(PLACES["deep wreck"], 100)


def test_points_have_a_size_and_the_reading_says_what_was_found(harbour):
    loaded = load(harbour, hazard_radius_m=15)
    rock, pile = PLACES["rock of no depth"], PLACES["pile"]
    assert [loaded.chart.is_land(rock, 100 + off) for off in (14.9, 17.5)] == [True, False]
    assert [loaded.chart.is_land(pile, 100 + off) for off in (1.9, 4.5)] == [True, False]
    (reading,) = loaded.readings
    assert (reading.counts["DEPARE"], reading.counts["WRECKS"], reading.depth_range_m) == (4, 2, (1, 20))
    assert any("not judged: BRIDGE" in note for note in reading.notes)


def test_a_hazard_just_outside_the_area_loaded_still_reaches_into_it(harbour):
    rock = PLACES["rock of no depth"]
    chart = load(harbour, bounds=(rock + 5, 50, rock + 30, 150)).chart
    assert (chart.land.shape, chart.is_land(rock + 9, 100), chart.is_land(rock + 15, 100)) == (
        (100, 25),
        True,
        False,
    )


@pytest.mark.parametrize(
    "names", [("A.000", "A.001", "A.002"), ("a.000", "A.001", "a.002"), ("0/A.000", "1/A.001", "2/A.002")]
)
def test_updates_add_and_remove_hazards(tmp_path, names):
    s57(tmp_path / names[0], [SEA, ROCK])
    s57(tmp_path / names[1], [("WRECKS", Point(300, 100))])
    s57(tmp_path / names[2], deleted=[2])
    chart = load(tmp_path).chart
    assert (chart.is_land(100, 100), chart.is_land(300, 100)) == (False, True)


def test_a_reissue_takes_only_the_updates_after_it(tmp_path):
    s57(tmp_path / "A.002", deleted=[2])
    s57(tmp_path / "A.003", [("WRECKS", Point(300, 100))])
    chart = load(s57(tmp_path / "A.000", [SEA, ROCK], update=2)).chart
    assert (chart.is_land(100, 100), chart.is_land(300, 100)) == (True, True)


@pytest.mark.parametrize(
    ("name", "update", "cause"),
    [
        ("A.002", {}, r"A\.001 is missing"),
        ("A.001", {"edition": 2}, r"A\.001: it is not update 1 of edition 1"),
        ("A.001", {"update": 3}, "not update 1"),
        ("A.001", {"edition": 0}, "cancelled"),
        ("A.001", {"deleted": [77]}, "damaged"),
    ],
)
def test_an_update_that_cannot_be_applied_refuses_the_chart(tmp_path, name, update, cause):
    s57(tmp_path / name, **update)
    with pytest.raises(InputError, match=cause):
        load(s57(tmp_path / "A.000", [SEA, ROCK]))


def test_damaged_and_foreign_files_are_refused(tmp_path):
    path = s57(tmp_path / "A.000", [SEA, ROCK])
    whole = path.read_bytes()
    last_record = whole.rindex(b" D     ") - 5
    for data in (
        whole[:-9],
        whole[:last_record],
        b"",
        b"<OGRVRTDataSource/>",
        whole[:40] + b"<" + whole[41:],
    ):
        path.write_bytes(data)
        with pytest.raises(InputError, match=r"A\.000: it is (.*cut short|not an S-57 file)"):
            load(path)
    with pytest.raises(InputError, match="not in metres"):
        load(s57(path, [SEA], depth_unit=3))
    with pytest.raises(InputError, match="does not reach the mission, near lat -47"):
        load(s57(path, [SEA]), frame=LocalFrame(-47.0, -122.0))


@pytest.mark.parametrize("origin", [(47.0, -122.0), (78.2, 15.6), (-16.8, 180.0)])
def test_neighbouring_cells_join_without_a_wall(tmp_path, origin):
    frame = LocalFrame(*origin)
    for name, west in (("W.000", -200), ("E.000", 0)):
        s57(tmp_path / name, [("DEPARE", box(west, -50, west + 200, 50), {"DRVAL1": 5})], frame=frame)
    land = geojson(tmp_path / "works.geojson", box(90, -60, 110, 0), frame=frame)
    chart = load(tmp_path, land, frame=frame, bounds=(-500, -500, 500, 500)).chart
    assert not any(chart.is_land(x, 20) for x in range(-195, 195))
    assert chart.is_land(100, -20) and chart.is_land(0, 50.5), "land that is added does not add water"


def test_files_that_lie_elsewhere_add_nothing_and_say_so(tmp_path):
    s57(tmp_path / "2023" / "A.001", edition=7)  # another year's edition, and not an update
    here = s57(tmp_path / "2024" / "A.000", [SEA])
    far = s57(tmp_path / "B.000", [SEA], frame=LocalFrame(-33.0, 151.0))
    grid = geotiff(tmp_path / "c.tif", [[-1.0]], crs="EPSG:32756", frame=LocalFrame(-33.0, 151.0))
    (pier := tmp_path / "d.json").write_text(
        '{"type": "LineString", "coordinates": [[-122, 47.1], [-122, 47.11]]}'
    )
    loaded = load(here, far, grid, pier, bounds=(10, 10, 90, 90))
    assert not loaded.chart.land.any()
    assert ["none of it is in the area loaded" in r.notes for r in loaded.readings] == [
        False,
        True,
        True,
        True,
    ]
