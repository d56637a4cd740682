"""GeoJSON land, and the rasteriser that every outline goes through."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from charts.samples import geojson, in_degrees, load
from trackline.errors import InputError
from trackline.formats.charts.raster import Grid, paint
from trackline.geometry.frame import LocalFrame

ISLAND = shapely.box(-50, -50, 50, 50) - shapely.box(-20, -20, 20, 20)
AROUND = (-100, -100, 100, 100)


@pytest.mark.parametrize("seed", range(10))
def test_a_cell_takes_the_least_value_of_the_shapes_that_touch_it(seed):
    rng = np.random.default_rng(seed)
    makers = (shapely.MultiPoint, shapely.LineString, lambda p: shapely.make_valid(shapely.Polygon(p)))
    shapes = np.array([make(rng.uniform(-10, 40, (7, 2))) for make in makers * 2], object)
    values, grid = rng.permutation(6).astype(float), Grid(0.0, 0.0, 1.5, 18, 22)
    cells = np.full(grid.shape, np.inf)
    paint(cells, grid, shapes, values)
    up, across = np.indices(grid.shape)[..., None] * 1.5
    touching = shapely.intersects(shapely.box(across, up, across + 1.5, up + 1.5), shapes)
    assert (cells == np.where(touching, values, np.inf).min(axis=2)).all()


@pytest.mark.parametrize("origin", [(47.0, -122.0), (78.2, 15.6), (-16.8, 179.9999), (-16.8, -179.9999)])
def test_polygons_lines_and_points_are_land_anywhere_on_earth(tmp_path, origin):
    frame = LocalFrame(*origin)
    shapes = ISLAND, shapely.LineString([(-60, 70), (60, 70)]), shapely.Point(75, 0)
    loaded = load(geojson(tmp_path / "land.geojson", *shapes, frame=frame), frame=frame, bounds=AROUND)
    assert all(loaded.chart.is_land(*at) for at in ((-35, 0), (35, 0), (0, 35), (0, 70), (83, 0)))
    assert not any(loaded.chart.is_land(*at) for at in ((0, 0), (-70, 0), (0, 60), (90, 0)))
    assert loaded.readings[0].counts == {"polygons": 1, "lines": 1, "points": 1}
    assert "no file gives depths" in loaded.notes[-1]


def test_a_feature_with_no_land_is_told_of(tmp_path):
    path = geojson(tmp_path / "land.json", ISLAND)
    path.write_text(path.read_text().replace("[", '[{"type": "Feature", "geometry": null},', 1))
    assert "empty features give no land; it has 1" in " ".join(load(path, bounds=AROUND).readings[0].notes)


def test_other_spellings_read_alike(tmp_path):
    path = geojson(tmp_path / "land.json", ISLAND)
    text, expected = path.read_text(), load(path, bounds=AROUND).chart.land
    to_utm = Transformer.from_crs(4326, 32610, always_xy=True).transform
    projected = shapely.transform(in_degrees(ISLAND), lambda p: np.column_stack(to_utm(*p.T)))
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32610"}}
    world = [[[-180, -90], [180, -90], [180, -70], [0, -60], [-180, -70], [-180, -90]]]
    for data in (
        text.replace("\n", "\r\n").encode("utf-16"),
        text.upper().encode("utf-8-sig"),
        text.replace("{}", '{"name": "Остров", "NAME": "",} // by hand\n').encode("cp1251"),
        json.dumps(shapely.geometry.mapping(projected) | {"crs": crs}).encode(),
        text.replace("[", f"[{json.dumps({'type': 'Polygon', 'coordinates': world})},", 1).encode(),
    ):
        path.write_bytes(data)
        land = load(path, bounds=AROUND).chart.land
        assert (land[1:-1:3, 1:-1:3] != expected[1:-1:3, 1:-1:3]).mean() < 0.03
        assert land[100, 65] and not land[100, 100]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"type": "Point",\n"coordinates": [1 2]}', "line 2: not valid JSON"),
        ('{"type": "Point", "coordinates": [47, -122]}', "not longitude and then latitude"),
        ('{"type": "Point", "coordinates": [122, 47]}', "none of it is within 20 km"),
        ('{"type": "Point", "coordinates": [NaN, 47]}', "do not make a point"),
        ('{"type": "FeatureCollection", "features": [{"type": "Polygon", "coordinates": [1]}]}', "feature 1"),
        ('{"type": "FeatureCollection", "features": []}', "holds no polygon"),
        ('{"type": "Circle"}', "the type 'Circle'"),
        (
            '{"type": "Feature",\n"geometry": {"type": "Point", "cordinates": [-122, 47]}}',
            'line 2: .*no "coordinates"',
        ),
        ('{"type": "Feature", "geometry": {}}', 'no "type"'),
        ('{"type": "MultiPolygon", "coordinates": null}', 'no "coordinates"'),
        ('{"type": "GeometryCollection", "geometries": null}', 'no "geometries"'),
        ('{"type": "Feature", "geometery": null}', 'no "geometry"'),
        ('{"type": "FeatureCollection", "features": [], "Features": []}', "'Features' is given twice"),
        ('{"type": "Point", "crs": {"type": "link"}}', "not named by an EPSG code"),
        ('{"name": "a\\ ", "type": "Point"}', "save the file as UTF-8"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(16),
)
def test_faults_are_named(tmp_path, text, cause):
    (path := tmp_path / "land.geojson").write_text(text)
    with pytest.raises(InputError, match=rf"land\.geojson.*{cause}"):
        load(path, bounds=AROUND)
