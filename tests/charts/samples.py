"""Small chart files for the tests, drawn in metres in a map frame."""

import json
import struct
from dataclasses import replace
from itertools import count

import numpy as np
import rasterio
import shapely
from pyproj import Transformer

from trackline.formats.charts.chart_file import load_chart
from trackline.formats.charts.options import ChartOptions
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame

FRAME = LocalFrame(47.0, -122.0)
BOAT = replace(load_vessel("cworker4")[0], draught_m=1.0)  # needs 1.5 m


def load(*files, frame=FRAME, bounds=None, **options):
    return load_chart(files, frame, BOAT, bounds, ChartOptions(**options))


def in_degrees(shape, frame=FRAME):
    return shapely.transform(shape, lambda p: np.column_stack(frame.to_geographic(*p.T)[::-1]))


def geojson(path, *shapes, frame=FRAME):
    geometries = [shapely.geometry.mapping(in_degrees(shape, frame)) for shape in shapes]
    features = [{"type": "Feature", "properties": {}, "geometry": geometry} for geometry in geometries]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}, indent=1))
    return path


def geotiff(path, values, pixel=5.0, crs="EPSG:32610", frame=FRAME, shift=0, turn=0, **more):
    """Its top left corner is at the origin, or `shift` pixels along its rows."""
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(frame.longitude_deg, frame.latitude_deg)
    cos, sin = pixel * np.cos(np.radians(turn)), pixel * np.sin(np.radians(turn))
    placed = rasterio.Affine(cos, sin, x + shift * cos, sin, -cos, y + shift * sin)
    values = np.asarray(values, more.pop("dtype", "float32"))
    labels = {name: more.pop(name) for name in ("descriptions", "units", "scales", "offsets") if name in more}
    bands = values.reshape(-1, *values.shape[-2:])
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=placed, dtype=values.dtype, **shape, **more
    ) as f:
        f.write(bands)
        for name, label in labels.items():
            setattr(f, name, label)
    return path


_CLASSES = {"BRIDGE": 11, "BOYLAT": 17, "DEPARE": 42, "DRGARE": 46, "LNDARE": 71, "OBSTRN": 86, "OILBAR": 89}
_CLASSES |= {"PILPNT": 90, "SLCONS": 122, "SOUNDG": 129, "UWTROC": 153, "UNSARE": 154, "WRECKS": 159}
_ATTRIBUTES = {"DRVAL1": 87, "DRVAL2": 88, "VALSOU": 179, "WATLEV": 187}
_FIELDS = {
    "0001": ("", "b12"),
    "DSID": (
        "RCNM RCID EXPP INTU DSNM EDTN UPDN UADT ISDT STED PRSP PSDN PRED PROF AGEN COMT",
        "b11,b14,2b11,3A,2A(8),R(4),b11,2A,b11,b12,A",
    ),
    "DSSI": ("DSTR AALL NALL NOMR NOCR NOGR NOLR NOIN NOCN NOED NOFA", "3b11,8b14"),
    "DSPM": (
        "RCNM RCID HDAT VDAT SDAT CSCL DUNI HUNI PUNI COUN COMF SOMF COMT",
        "b11,b14,3b11,b14,4b11,2b14,A",
    ),
    "VRID": ("RCNM RCID RVER RUIN", "b11,b14,b12,b11"),
    "VRPT": ("*NAME ORNT USAG TOPI MASK", "B(40),4b11"),
    "SG2D": ("*YCOO XCOO", "2b24"),
    "SG3D": ("*YCOO XCOO VE3D", "3b24"),
    "FRID": ("RCNM RCID PRIM GRUP OBJL RVER RUIN", "b11,b14,2b11,2b12,b11"),
    "FOID": ("AGEN FIDN FIDS", "b12,b14,b12"),
    "ATTF": ("*ATTL ATVL", "b12,A"),
    "FSPT": ("*NAME ORNT USAG MASK", "B(40),3b11"),
}


def _record(fields, leader="{:05} D     {:05}   5504"):
    directory = body = b""
    for tag, data in fields:
        directory += f"{tag}{len(data) + 1:05}{len(body):05}".encode()
        body += data + b"\x1e"
    start = 24 + len(directory) + 1
    return leader.format(start + len(body), start).encode() + directory + b"\x1e" + body


def _descriptions():
    fields = [("0000", b"0000;&   \x1f")]
    for tag, (names, formats) in _FIELDS.items():
        kind = "0500" if not names else "2600" if names[0] == "*" else "1600"
        fields.append((tag, f"{kind};&   {tag}\x1f{names.replace(' ', '!')}\x1f({formats})".encode()))
    return _record(fields, "{:05}3LE1 09{:05} ! 5504")


class _Records:
    def __init__(self, frame, first):
        self.frame, self.numbers, self.vectors, self.features = frame, count(first), [], []

    def _vector(self, kind, *fields):
        name = struct.pack("<BI", kind, next(self.numbers))
        self.vectors.append([("VRID", name + b"\1\0\1"), *(field for field in fields if field[1])])
        return name

    def _places(self, points):
        degrees = [self.frame.to_geographic(x, y) for x, y in points]
        return b"".join(struct.pack("<2i", round(lat * 1e7), round(lon * 1e7)) for lat, lon in degrees)

    def _edge(self, points):
        first = self._vector(120, ("SG2D", self._places(points[:1])))
        last = first if points[0] == points[-1] else self._vector(120, ("SG2D", self._places(points[-1:])))
        ends = first + b"\xff\xff\1\xff" + last + b"\xff\xff\2\xff"
        return self._vector(130, ("VRPT", ends), ("SG2D", self._places(points[1:-1])))

    def _pointers(self, shape):
        if shape.geom_type == "Polygon":
            rings = enumerate(shapely.get_rings(shapely.normalize(shape)))
            return b"".join(self._edge(list(r.coords)) + bytes([1, 2 if i else 1, 255]) for i, r in rings)
        if shape.geom_type == "LineString":
            return self._edge(list(shape.coords)) + b"\1\xff\xff"
        place = self._places([(shape.x, shape.y)])
        field = ("SG3D", place + struct.pack("<i", round(shape.z * 10))) if shape.has_z else ("SG2D", place)
        return self._vector(110, field) + b"\xff\xff\xff"

    def add(self, number, name, shape, attributes=None):
        kind = shapely.get_dimensions(shape) + 1
        values = [
            struct.pack("<H", _ATTRIBUTES[k]) + f"{v}\x1f".encode() for k, v in (attributes or {}).items()
        ]
        self.features.append(
            [
                ("FRID", struct.pack("<BIBBHHB", 100, number, kind, 2, _CLASSES[name], 1, 1)),
                ("FOID", struct.pack("<HIH", 1, number, 1)),
                *([("ATTF", b"".join(values))] if values else []),
                ("FSPT", self._pointers(shape)),
            ]
        )

    def delete(self, number):
        self.features.append([("FRID", struct.pack("<BIBBHHB", 100, number, 255, 2, 0, 2, 2))])


def s57(path, features=(), deleted=(), update=None, edition=1, frame=FRAME, depth_unit=1):
    """A base cell or an update, by its suffix. A base's features are numbered from 1."""
    is_base = path.suffix == ".000"
    update = int(path.suffix[1:]) if update is None else update
    first = 1 if is_base else 1000 * update
    records = _Records(frame, first)
    for number, feature in enumerate(features, first):
        records.add(number, *feature)
    for number in deleted:
        records.delete(number)
    names = f"{path.name}\x1f{edition}\x1f{update}\x1f202401012024010103.1\1\x1f2.0\x1f\1\1\0\x1f".encode()
    totals = struct.pack("<3B8I", 2, 1, 1, 0, 0, len(records.features), 0, 0, 0, len(records.vectors), 0)
    head = [[("DSID", struct.pack("<BIBB", 10, 1, 1 if is_base else 2, 5) + names), ("DSSI", totals)]]
    if is_base:
        units = struct.pack("<BI3BI4B2I", 20, 1, 2, 16, 12, 10000, depth_unit, 1, 1, 1, 10**7, 10)
        head.append([("DSPM", units + b"\x1f")])
    every = enumerate(head + records.vectors + records.features, 1)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(
        _descriptions() + b"".join(_record([("0001", struct.pack("<H", n)), *r]) for n, r in every)
    )
    return path
