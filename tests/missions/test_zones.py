"""Whatever a file marks as somewhere to keep in or out of is kept to, or else the operator is told."""

import json
from itertools import count

import pytest

from missions.files import allows, at, box, feature, geojson, item, kml_coordinates, lat_lon, pattern, plan
from trackline.errors import CommandRefusedError
from trackline.formats.missions.reader import read_contents
from trackline.formats.scenario_file import load_draft
from trackline.links.ros.protection import protection_text, read_protection, vetted

WORK = feature("LineString", [(0, 0), (0, 99)])
REEF, LIMIT = box(20, 20, 40, 40), box(-50, -50, 150, 150)


def table(headings, *rows):
    """The last value of each row is a point."""
    lines = (",".join(map(str, [*row[:-1], *lat_lon(*row[-1])])) for row in rows)
    return "\n".join([f"{headings},lat,lon", *lines])


def path(name, points):
    return f"<Placemark><name>{name}</name><LineString>{kml_coordinates(points)}</LineString></Placemark>"


def kml(*parts):
    return f"<kml><Document>{path('1', [(0, 0), (0, 99)])}{''.join(parts)}</Document></kml>"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(
            ("a.geojson", geojson(WORK, feature("Polygon", [REEF], **{key: title})))
            for key, title in [
                ("name", "Obstacle 3"),
                ("Name", "NoGoZone"),
                ("title", "Area to avoid"),
                ("layer", "HAZARDS"),
                ("label", "keep_clear"),
            ]
        ),
        ("a.geojson", geojson(WORK, feature("Point", (30, 30), name="Danger", radius_m=9))),
        ("a.kml", kml(path("Keep out", [(25, 20), (35, 20), (35, 140), (25, 140)]))),
        ("a.kml", kml(f"<Document><name>exclusions</name>{path('', REEF)}</Document>")),
        ("a.csv", table("name", ("A", (0, 0)), *(("No go", corner) for corner in REEF))),
        ("a.csv", table("line", (1, (0, 0)), (1, (0, 99)), *(("keep out", corner) for corner in REEF))),
        ("a.csv", table("name,radius_m", ("A", "", (0, 0)), ("Hazard", 9, (30, 30)))),
    ],
    ids=count(),
)
def test_a_zone_is_kept_out_of_by_its_name_in_any_format(write, name, text):
    draft = load_draft(write(name, text))
    assert (allows(draft, 30, 30), allows(draft, 0, 0), draft.counts.fences) == (False, True, 1)
    assert all(at(draft, *place)[0] == 0 for task in draft.mission.tasks for place in task.places())
    assert any(note.startswith("Kept out of, because of the name") for note in draft.notes)


def test_a_fence_drawn_as_an_open_path_is_kept_to_but_work_near_one_is_sailed(write):
    lawn = [(0, 0), (0, 90), (9, 90), (9, 0), (18, 0), (18, 90)]
    parts = path("Geofence", LIMIT), path("Inside the fence", lawn), path("Hazard survey", REEF)
    draft = load_draft(write("a.kml", kml(*parts)))
    assert (draft.counts.lines, allows(draft, 140, 0), allows(draft, 160, 0)) == (3, True, False)
    assert draft.notes[-1].endswith("so sailed like any other: 'Inside the fence'")


def test_a_hazard_with_no_size_is_not_visited_and_is_said_to_be_unguarded(write):
    marks = [((0, 0), "<name>A</name>"), ((30, 30), "<name>7</name><sym>Danger Area</sym>")]
    text = "".join('<wpt lat="{}" lon="{}">{}</wpt>'.format(*lat_lon(*at), more) for at, more in marks)
    draft = load_draft(write("a.gpx", f"<gpx>{text}</gpx>"))
    assert draft.counts.waypoints == 1 and "neither visited nor kept clear of" in draft.skipped[0]


@pytest.mark.parametrize(("reason", "is_told"), [("land", True), ("fence", True), ("traffic", False)])
def test_gaps_that_were_left_for_safety_are_not_sailed_again_without_a_word(write, reason, is_told):
    contents = read_contents(write("a.geojson", geojson(feature("LineString", REEF[:2], reason=reason))))
    assert any("the same chart and fence" in note for note in contents.notes) == is_told


def test_zones_that_follow_one_another_in_a_table_stay_apart(write):
    rows = [
        *(("exclusion", "west", "", corner) for corner in REEF),
        *(("exclusion", "east", "", corner) for corner in box(60, 20, 80, 40)),
        ("exclusion", "pile", 5, (50, 90)),
    ]
    draft = load_draft(write("a.csv", table("role,name,radius_m", *rows)))
    allowed = [allows(draft, *point) for point in [(30, 30), (70, 30), (53, 90), (50, 30)]]
    assert allowed == [False, False, False, True]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lat N,Lon W\n51.5,0.25", (51.5, -0.25)),
        ("Latitude (°S),Longitude (west)\n0.5,-0.25", (-0.5, -0.25)),
        ("lat deg,lat min,lon deg W,lon min\n51,30,0,15", (51.5, -0.25)),
        ("Lat,Lon W\n51.5,0.25 E", (51.5, 0.25)),
        ("Lat (N/S),Lon (-W)\n51.5,0.25", (51.5, 0.25)),
        ("Lat (D M S),Lon (west negative)\n51 30 0,0.25", (51.5, 0.25)),
        ("Buoy's latitude,Buoy's longitude (deg)\n51.5,0.25", (51.5, 0.25)),
    ],
    ids=count(),
)
def test_a_hemisphere_in_a_heading_counts(write, text, expected):
    assert next(read_contents(write("a.csv", text)).spots())[:2] == expected


@pytest.mark.parametrize(
    ("home", "zones", "why"),
    [
        ((9, 9), [], "no chart or fence"),
        ((3e5, 0), [(True, LIMIT)], "far away"),
        ((9, 9), [(True, LIMIT)], ""),
    ],
)
def test_return_to_launch_needs_something_to_keep_the_boat_afloat(write, home, zones, why):
    draft = load_draft(write("a.plan", plan(item(19, 0, 0, 5), item(20), home=home, polygons=zones)))
    assert len(draft.mission.tasks) == (1 if why else 2)
    assert any(text.startswith("return to launch") and why in text for text in draft.skipped) == bool(why)


@pytest.mark.parametrize(
    ("boats", "refusal"),
    [
        ([], "the boat has none"),
        ([(True, box(-50, -50, 151, 150)), (False, REEF)], "outside the mission's"),
        ([(True, LIMIT)], "into an exclusion zone"),
        ([(True, LIMIT), (False, REEF)], ""),
        ([(True, box(-20, -20, 15, 120))], ""),
    ],
)
def test_a_mission_starts_only_on_a_boat_that_keeps_to_its_fence(write, boats, refusal):
    def waters(zones, x):
        text = plan(pattern([(x, 0), (x, 99), (x, 50), (x, 60)]), polygons=zones)
        return load_draft(write("a.plan", text)).site({})

    asked, own = waters([(True, LIMIT), (False, REEF)], 0), waters(boats, 10)  # with different origins
    boat = read_protection(protection_text(own), own.frame)
    told = vetted(boat, asked, is_forced=bool(refusal))
    assert refusal in told[0] if refusal else told == []
    if refusal:
        with pytest.raises(CommandRefusedError, match=f"not started: .*{refusal}.*--force"):
            vetted(boat, asked, is_forced=False)


def test_a_chart_and_a_home_that_the_boat_lacks_are_told_before_the_start(write):
    def waters(more):
        return load_draft(write("w.yaml", f"version: 1\n{more}")).site({})

    def told(own, asked):
        return vetted(read_protection(protection_text(own), own.frame), asked, is_forced=False)

    chart = "chart: {south_west: {x: 0, y: 0}, north_east: {x: 50, y: 50}, cell_m: 1, circles: %s}\n"
    asked = waters(chart % json.dumps([{"x": 9, "y": 9, "radius_m": 2}]) + "home: {x: 30, y: 30}")
    assert told(asked, asked) == []
    assert [text.split()[4] for text in told(waters(chart % []), asked)] == ["chart", "home"]
    assert "no chart and no fence" in told(waters(""), waters(""))[0]
    with pytest.raises(CommandRefusedError, match="has a chart, and the boat has none"):
        told(waters(""), asked)
