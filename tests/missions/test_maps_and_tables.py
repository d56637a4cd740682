"""GPX, KML, GeoJSON, Hypack and CSV."""

import zipfile
from dataclasses import astuple
from itertools import count

import pytest

from missions.files import allows, at, box, feature, geojson, kml_coordinates, lat_lon, lines_of, zipped
from missions.specimens import KML, LNW, UTM_30N, ring
from trackline.errors import InputError
from trackline.formats.missions.coordinates import LATITUDE, LONGITUDE, angle
from trackline.formats.missions.reader import read_contents
from trackline.formats.scenario_file import load_draft

CORNER = [(0, 0), (0, 50), (50, 50)]


def points(name, given):
    return "".join('<{} lat="{}" lon="{}"/>\n'.format(name, *lat_lon(*point)) for point in given)


def stops(draft):
    return [at(draft, *point) for task in draft.mission.tasks for point in task.places()]


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("a.kml", KML),
        ("a.kml", ("\n" + KML.replace(",", ", ")).encode("utf-16")),
        ("a.kml", KML.replace("UTF-8", "windows-1251").replace("Bay", "Залив").encode("cp1251")),
        ("a.kmz", zipped({"files/icon.png": "x", "doc.kml": KML})),
    ],
    ids=range(4),
)
def test_kml_areas_holes_and_named_zones(write, name, saved):
    draft = load_draft(write(name, saved))
    *laid_out, drawn = lines_of(draft)
    assert (astuple(draft.counts), drawn) == ((1, 0, 1, 1), ((0, -20), (90, -20)))
    assert not allows(draft, 310, 10) and draft.skipped[0].startswith("a link to another file")
    assert sum(line.length for line in draft.mission.lines[:-1]) == pytest.approx(880, rel=0.1)
    assert not any(80 < (a[0] + b[0]) / 2 < 120 and 20 < (a[1] + b[1]) / 2 < 80 for a, b in laid_out)


def test_gpx_prefers_routes_and_lists_the_rest(write):
    text = f"<gpx>{points('wpt', [(0, 0), (9, 9)])}<rte>{points('rtept', CORNER)}</rte><trk><trkseg>"
    draft = load_draft(write("a.gpx", f"{text}{points('trkpt', CORNER)}</trkseg></trk></gpx>"))
    assert stops(draft) == CORNER
    assert draft.skipped == ("a waypoint that is on no route (line 2)", "a recorded track (line 6)")


@pytest.mark.parametrize(
    ("form", "name"), [("<rte>{}</rte>", "rtept"), ("<trk><trkseg>{}</trkseg></trk>", "trkpt")]
)
def test_gpx_paths_of_two_points_are_lines(write, form, name):
    lines = [((0, 0), (0, 50)), ((9, 0), (9, 50))]
    text = "".join(form.format(points(name, line)) for line in lines)
    assert lines_of(load_draft(write("a.gpx", f"<gpx>{text}</gpx>"))) == lines


def test_a_recorded_track_is_thinned_and_with_a_spacing_is_an_outline(write):
    sides = [(x, 0) for x in range(80)] + [(80, y) for y in range(60)] + [(x, 60) for x in range(80, 0, -1)]
    path = write(
        "a.gpx", f"<gpx><trk><trkseg>{points('trkpt', [*sides, (0, 60), (0, 4)])}</trkseg></trk></gpx>"
    )
    assert stops(load_draft(path)) == [*box(0, 0, 80, 60), (0, 4)]
    assert [round(line.length) for line in load_draft(path, {"spacing": "21"}).mission.lines] == [80] * 3


def test_geojson_roles(write):
    features = [
        feature("Point", (5, 5), role="start"),
        feature("MultiLineString", [[(0, 0), (0, 50)], [(9, 0), (9, 0.1), (9, 50), (20, 60)]], role="line"),
        feature("Point", (30, 30), hold_s=12, depth=4),
        feature("Point", (70, 0), role="Exclusion", radius_m="8"),
        feature("Polygon", [box(-90, -90, 90, 90), box(-50, -50, -40, -40)], name="Geofence"),
        feature("Point", (1, 1), name="Keep out!"),
        {"type": "Feature", "properties": None, "geometry": None},
    ]
    draft = load_draft(write("a.json", geojson(*features)))
    assert lines_of(draft) == [((0, 0), (0, 50)), ((9, 0), (9, 50)), ((9, 50), (20, 60))]
    assert (astuple(draft.counts), draft.mission.tasks[1].duration_s, len(draft.skipped)) == (
        (2, 1, 0, 2),
        12,
        2,
    )
    assert [allows(draft, *point) for point in [(70, 9), (70, 7), (-45, -45)]] == [True, False, False]
    assert "These values are not used: 'depth'" in draft.notes


@pytest.mark.parametrize("other", [None, "", " ", "7"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("suffix", ["geojson", "kml", "csv"])
def test_a_second_name_never_hides_a_zone(write, suffix, order, other):
    names, zone = [other, "Keep out"][::order], box(20, 20, 40, 40)
    data = "".join(
        f'<Data name="{k}"><value>{v or ""}</value></Data>'
        for k, v in zip(("name", "NAME"), names, strict=True)
    )
    rows = "".join(
        "{},{},{},{}\n".format(*(name or "" for name in names), *lat_lon(*corner)) for corner in zone
    )
    texts = {
        "geojson": geojson(
            feature("Point", (0, 0)), feature("Polygon", [zone], name=names[0], NAME=names[1])
        ),
        "kml": f"<kml><Placemark><Point>{kml_coordinates([(0, 0)])}</Point></Placemark>"
        f"<Placemark><ExtendedData>{data}</ExtendedData>"
        f"<Polygon><outerBoundaryIs>{ring(zone)}</outerBoundaryIs></Polygon></Placemark></kml>",
        "csv": "id,name,lat,lon\n1,A,{},{}\n".format(*lat_lon(0, 0)) + rows,
    }
    draft = load_draft(write(f"a.{suffix}", texts[suffix]))
    assert stops(draft) == [(0, 0)] and [allows(draft, 30, y) for y in (10, 30)] == [True, False]


def test_two_roles_or_a_later_version_are_refused(write):
    with pytest.raises(InputError, match="the role 'area; exclusion' is not one of"):
        load_draft(
            write("a.geojson", geojson(feature("Polygon", [box(0, 0, 9, 9)], role="area", ROLE="exclusion")))
        )
    anybodys = geojson(feature("Point", (0, 0))).replace("{", '{"version": 2, ', 1)
    assert stops(load_draft(write("b.geojson", anybodys))) == [(0, 0)]
    with pytest.raises(InputError, match="version 2, from a later Trackline"):
        load_draft(write("c.geojson", anybodys.replace("{", '{"generator": "Trackline", ', 1)))


def test_an_area_takes_the_same_bearing_as_in_a_world(write):
    area = feature("Polygon", [box(0, 0, 40, 100)], bearing_deg=90, spacing_m=50)
    lines = load_draft(write("a.geojson", geojson(area))).mission.lines
    assert [round(line.length) for line in lines] == [40, 40]


def test_a_lone_bent_path_is_a_route(write):
    assert stops(load_draft(write("a.geojson", geojson(feature("LineString", CORNER))))) == CORNER


@pytest.mark.parametrize(
    ("name", "text", "crs"),
    [
        ("a.lnw", LNW, UTM_30N),
        ("A.LNW", LNW.lower().replace("\n", " \r\n").replace(".", ","), "32630"),
        ("a.csv", "Northing (m);Easting (m)\n5538630,703;500000", UTM_30N),
        ("a.csv", "X,Y\n1640419.948,18171360.574", "+proj=utm +zone=30 +units=ft"),
        ("a.txt", "P1 500000.0 5538630.703", UTM_30N),
        (
            "a.geojson",
            '{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32630"}},'
            '"type": "Point", "coordinates": [500000, 5538630.703]}',
            None,
        ),
    ],
    ids=range(6),
)
def test_projected_coordinates(write, name, text, crs):
    assert next(read_contents(write(name, text), crs).spots())[:2] == pytest.approx((50, -3), abs=2e-8)


def test_hypack_lines_keep_their_bends_and_arcs_are_listed(write):
    draft = load_draft(write("a.lnw", LNW), {"crs": UTM_30N})
    assert (draft.counts.lines, [round(line.length, 2) for line in draft.mission.lines]) == (
        2,
        [100.04, 100.04, 67.11],
    )
    curved = load_draft(write("a.lnw", LNW.replace("PTS 500050", "ARC 500050")), {"crs": UTM_30N})
    assert (curved.counts.lines, curved.skipped) == (1, ("a line with an arc (line 7)",))


@pytest.mark.parametrize(
    "text",
    [
        "-0.505",
        "0,505 S",
        "S 0 30.3",
        "-0 30.3",
        "00°30.3'S",
        "0°30'18\"s",
        "0:30:18S",
        "00-30.3S",
        "0030.30S",
        "-5.05e-1",
    ],
)
def test_angles(text):
    assert angle(text, LATITUDE) == pytest.approx(-0.505)
    assert angle(text.upper().replace("S", "W"), LONGITUDE) == pytest.approx(-0.505)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n50.2,-4.6\n50.25,-4.5\n",
        "Longitude (°E)\tName\tLatitude (°N)\n-4.6\tA b\t50.2\n\t\t\n-4.5\t\t50.25",
        "sep=;\nBoat 2, lat and lon in WGS 84\n\nNr;Breite;Länge\n1;50,2;-4,6\n2;50,25;-4,5\n;;\n",
        '"LAT_DD","LONG_DD",\n"50,2","-4,6",\n# by hand\n"50,25","-4,5",\n',
        "GPSLatitude|GPSLongitude\n50°12.0'N|004°36.0'W\nN 50 15|W 4 30\n",
        "lat deg,lat min,N/S,lon deg,lon min,E/W\n50,12,N,4,36,W\n50,15.0,N,4,30,W\n",
        "# y x\n  50.2   -4.6\n  50.25  -4.5\n",
        "x,y,lat,lon\n0,0,50.2,-4.6\nx,y,lat,lon\n7,7,50.25,-4.5",
        "1,Buoy,50.2,-4.6\n2,Pier,50.25,-4.5\n",
        "50,2;-4,6\n50,25;-4,5\n",
    ],
    ids=range(10),
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_tables_of_any_spelling(write, text, encoding):
    contents = read_contents(write("a.csv", text.encode(encoding)))
    assert [value for spot in contents.spots() for value in spot[:2]] == pytest.approx(
        [50.2, -4.6, 50.25, -4.5]
    )
    assert (contents.counts.waypoints, contents.skipped) == (2, [])


@pytest.mark.parametrize(
    "text",
    [
        "Line,StartLat,StartLon,EndLat,EndLon\n1,{},{},{},{}\n2,{},{},{},{}",
        "lat1,lon1,lat2,lon2\n{},{},{},{}\n{},{},{},{}",
        "Line name,lat,lon\nA,{},{}\nA,{},{}\nB,{},{}\nB,{},{}",
    ],
)
def test_tables_of_lines(write, text):
    ends = box(0, 0, 50, 9)
    draft = load_draft(write("a.csv", text.format(*(value for end in ends for value in lat_lon(*end)))))
    assert lines_of(draft) == [tuple(ends[:2]), tuple(ends[2:])]


def test_a_label_in_any_code_page_is_kept_and_a_row_commented_out_is_listed(write):
    text = "name,lat,lon\n#1,50.2,-4.6\n# Фьюд,50.3,-4.6\nШлюз,50.4,-4.6\nend,,"
    contents = read_contents(write("a.csv", text.encode("cp1251")))
    assert [spot.lat for spot in contents.spots()] == [50.2, 50.4]
    assert contents.skipped == ["a row that is commented out (line 3)", "a row with no position (line 5)"]


LAUGHS = '<!DOCTYPE gpx [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;">]>\n<gpx>&b;</gpx>'


@pytest.mark.parametrize(
    ("name", "content", "crs", "message"),
    [
        ("a.gpx", LAUGHS, None, "line 1: a DOCTYPE that defines entities"),
        ("a.gpx", "<gpx>" + "<a>" * 99, None, "more than 60 deep"),
        ("a.gpx", "<gpx>\n<rte></gpx>", None, "line 2: not valid XML: mismatched tag"),
        ("a.gpx", '<gpx>\n<wpt lat="1"/></gpx>', None, "line 2: <wpt> needs both lat and lon"),
        ("a.gpx", KML, None, "expected <gpx>, not <kml>"),
        ("a.kml", b" " * 10_000_001, None, "larger than the limit of 10 MB"),
        ("a.kmz", zipped({"doc.kml": b" " * 10_000_001}), None, "unpacks to more than the limit"),
        (
            "a.kmz",
            zipped({"doc.kml": KML}, zipfile.ZIP_BZIP2),
            None,
            "no .kml file that is stored or deflated",
        ),
        ("a.kmz", zipped({"doc.kml": KML})[:-30], None, "damaged"),
        ("a.geojson", '{"type": "Point",\n"coordinates": [47.2, -122.4]}', None, "line 1: .*look swapped"),
        ("a.geojson", '{"type": "Point", "coordinates": [NaN, 1]}', None, "not a finite number"),
        ("a.geojson", '{"type": "Point", "type": "Point"}', None, "'type' is given twice"),
        ("a.geojson", geojson(feature("Point", (0, 0), role="fense")), None, "line 2: the role 'fense'"),
        ("a.geojson", geojson(feature("Point", (0, 0), role="exclusion")), None, "without radius_m"),
        ("a.lnw", LNW, None, "does not name its coordinate system; give it, such as --crs"),
        ("a.lnw", LNW, "EPSG:0", "'EPSG:0' is not a known coordinate system"),
        ("a.lnw", LNW, "EPSG:27700", "line 3: .*outside the area of .*British National Grid"),
        ("a.lnw", LNW.rpartition("PTS")[0], UTM_30N, "line 7: LIN says 3 points, and the line has 2"),
        ("a.lnw", LNW.partition("LIN 3")[0], UTM_30N, "line 1: LNS says 2 lines, and the file has 1"),
        ("a.csv", "x,y\n5538630,500000", UTM_30N, "line 2: .*look swapped"),
        ("a.csv", "x,y\n500000,5538630", None, "line 2: .*projected coordinates need their system"),
        ("a.csv", "lat,lon\n50.2,-4.6\n-4.6,50.21\n50.22,-4.6", None, "line 3: .*look swapped"),
        ("a.csv", "lat,lon\n50.2,-4.6\n50.21,4.6\n50.22,-4.6", None, "line 3: .*a sign or a hemisphere"),
        ("a.csv", "lat,lon\n4 36 W,50 12 N", None, "line 2: .*look swapped"),
        ("a.csv", "lat,lon\n50 61 N,4 36 W", None, "line 2: .*60 or more minutes"),
        ("a.csv", "lat,lon\n50,2,-4,6", None, "line 2: the row has more than the 2 columns"),
        ("a.csv", "lat,lon\n50.2,4.6-", None, "line 2: '4.6-' is not an angle"),
        ("a.csv", "lat,lon\n50.2,", None, "line 2: a coordinate is missing"),
        ("a.csv", 'lat,lon,name\n50.2,-4.6,"a\n50.3,-4.6,b\n50.4,-4.6,c\n', None, "close its quote"),
        ("a.csv", "lat,latitude,lon\n1,2,3", None, "line 1: the columns 'lat' and 'latitude' give the same"),
        ("a.csv", "50.2,-4.6,3.5\n", None, "no columns of positions were found"),
        ("a.csv", "", None, "no columns of positions were found"),
    ],
    ids=count(),
)
def test_faults_name_their_place_and_cause(write, name, content, crs, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        load_draft(write(name, content), {"crs": crs or ""})
