"""Small mission files of our own, drawn in metres round a point."""

import io
import json
import zipfile

from trackline.geometry.frame import LocalFrame

FRAME = LocalFrame(50.2, -4.6)
EVERY_TASK = """version: 1
start: {lat: 50.2, lon: -4.6, heading_deg: 0}
time_limit_s: 900
tasks:
  - transit: {x: 0, y: 50}
  - hold: {duration_s: 9}
  - goto: {x: 20, y: 50, heading_deg: 90}
  - dock: {x: 40, y: 50, heading_deg: 90}
  - sample: {budget_m: 300, radius_m: 5, hotspots: [{x: 40, y: 90, sigma_m: 10}]}
"""


def lat_lon(x, y, frame=FRAME):
    return [round(degrees, 9) for degrees in frame.to_geographic(x, y)]


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def item(command, x=None, y=None, first=0, second=0, frame=3):
    where = [0, 0] if x is None else lat_lon(x, y)
    return {
        "type": "SimpleItem",
        "command": command,
        "frame": frame,
        "params": [first, second, 0, None, *where, 0],
    }


def pattern(points, kind="survey", turnaround_m=0, hovers=False, **more):
    inner = {
        "Items": [item(16, *point) for point in points],
        "VisualTransectPoints": [lat_lon(*point) for point in points],
        "TurnAroundDistance": turnaround_m,
        "HoverAndCapture": hovers,
        "CameraCalc": {"AdjustedFootprintSide": 20},
    }
    more = {name: [lat_lon(*point) for point in value] for name, value in more.items()}
    return {"type": "ComplexItem", "complexItemType": kind, "TransectStyleComplexItem": inner, **more}


def plan(*items, home=None, polygons=(), circles=(), **more):
    """Polygons are (is inclusion, points), and circles (is inclusion, centre, radius)."""
    fence = {
        "polygons": [
            {"inclusion": keep_in, "polygon": [lat_lon(*p) for p in ring]} for keep_in, ring in polygons
        ],
        "circles": [
            {"inclusion": keep_in, "circle": {"center": lat_lon(*centre), "radius": radius_m}}
            for keep_in, centre, radius_m in circles
        ],
    }
    mission = {"items": list(items)} | ({"plannedHomePosition": [*lat_lon(*home), 0]} if home else {})
    return json.dumps(
        {"fileType": "Plan", "version": 1, "mission": mission, "geoFence": fence, **more}, indent=1
    )


def feature(kind, points, frame=FRAME, **properties):
    def pairs(value):
        return lat_lon(*value, frame)[::-1] if isinstance(value, tuple) else [pairs(each) for each in value]

    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": pairs(points)},
    }


def geojson(*features):
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(map(json.dumps, features)) + "\n]}"


def kml_coordinates(points):
    return (
        "<coordinates>"
        + " ".join("{1},{0},0".format(*lat_lon(*point)) for point in points)
        + "</coordinates>"
    )


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def at(draft, x, y):
    """A point of a draft, in the metres that the files are drawn in."""
    return tuple(round(value, 2) for value in FRAME.to_map(*draft.frame.to_geographic(x, y)))


def lines_of(draft):
    return [(at(draft, line.x0, line.y0), at(draft, line.x1, line.y1)) for line in draft.mission.lines]


def allows(draft, x, y):
    return draft.fence.contains(*draft.frame.to_map(*FRAME.to_geographic(x, y)))
