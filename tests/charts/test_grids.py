"""GeoTIFF bathymetry and Nav2 maps."""

import math
import socket

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer

from charts.samples import FRAME, geotiff, load, s57
from trackline.errors import InputError
from trackline.formats.charts.options import ChartFile, GridChoices
from trackline.geometry.frame import LocalFrame

FLAT = np.ones((8, 8))


def pixel_shapes(path, chosen, frame):
    with rasterio.open(path) as file:
        rows, columns = np.nonzero(chosen)
        affine, ones = np.reshape(file.transform[:6], (2, 3)), np.ones(len(rows))
        corners = [affine @ (columns + c, rows + r, ones) for c, r in ((0, 0), (1, 0), (1, 1), (0, 1))]
        to_degrees = Transformer.from_crs(file.crs, 4326, always_xy=True).transform
    return shapely.polygons(np.transpose([frame.to_map(*to_degrees(*xy)[::-1]) for xy in corners], (2, 0, 1)))


@pytest.mark.parametrize(
    ("origin", "crs", "pixel", "turn", "cell_m"),
    [
        ((47.0, -122.0), "EPSG:32610", 5, 0, 2),
        ((47.0, -122.0), "EPSG:32610", 0.4, 30, 2.5),
        ((47.0, -122.0), "EPSG:2285", 10, 0, 3),
        ((78.2, 15.6), "EPSG:3413", 1, 0, 3),
        ((78.2, 15.6), "EPSG:4326", 3e-5, 0, 2),
        ((-16.8, 179.9995), "EPSG:4326", 2e-5, 0, 2),
    ],
)
def test_a_cell_is_land_exactly_where_it_touches_a_bad_pixel(tmp_path, origin, crs, pixel, turn, cell_m):
    frame, rng = LocalFrame(*origin), np.random.default_rng(1)
    values = rng.choice([-10.0, -1.0, 77.0], (60, 60), p=[0.994, 0.003, 0.003])
    path = geotiff(tmp_path / "a.tif", values, pixel, crs, frame, turn=turn, nodata=77, units=["m"])
    chart = load(path, frame=frame, cell_m=cell_m).chart
    up, across = np.indices(chart.land.shape).reshape(2, -1) * cell_m + [[chart.south], [chart.west]]
    cells = shapely.box(across, up, across + cell_m, up + cell_m)
    good = shapely.union_all(pixel_shapes(path, values == -10, frame))
    safe, roomy = good.buffer(0.02), good.buffer(-0.75 * cell_m)
    shapely.prepare([safe, roomy])
    assert shapely.contains(safe, cells[~chart.land.ravel()]).all()
    assert not shapely.contains(roomy, cells[chart.land.ravel()]).any()
    assert shapely.contains(roomy, cells).sum() > 5


@pytest.mark.parametrize(
    ("values", "more", "choices", "depth"),
    [
        (-6 * FLAT, {}, {}, 6),
        (6 * FLAT, {"descriptions": ["Depth"]}, {}, 6),
        (6 * FLAT, {}, {"positive": "Down"}, 6),
        (6 * FLAT, {"crs": "EPSG:32610+5715"}, {}, 6),
        (-20 * FLAT, {"crs": "EPSG:32610+6360"}, {}, 6.096),
        (-20 * FLAT, {"units": ["US survey foot"]}, {}, 6.096),
        (-20 * FLAT, {"units": ["m"]}, {"units": "fathoms"}, 36.576),
        (-500 * FLAT, {"dtype": "int16", "scales": [0.01], "offsets": [-1]}, {}, 6),
        ([FLAT, -6 * FLAT], {"descriptions": ["Depth uncertainty", "Elevation"]}, {}, 6),
        (-999 * FLAT, {"dtype": "int16", "units": ["cm"], "nodata": -32768}, {}, 9.99),
        ([-FLAT, -6 * FLAT], {}, {"band": 2}, 6),
        (-6 * FLAT, {}, {"zero_m": 1.5}, 4.5),
        (174 * FLAT, {"descriptions": ["elevation"]}, {"zero_m": -180}, 6),
    ],
)
def test_sign_and_units(tmp_path, values, more, choices, depth):
    path = geotiff(tmp_path / "a.tif", values, **more)
    loaded = load(ChartFile(path, GridChoices(**choices)))
    assert loaded.depths.at(20, -20) == pytest.approx(depth, abs=1e-3)
    assert not loaded.chart.is_land(20, -20)


@pytest.mark.parametrize(
    ("values", "more", "cause"),
    [
        (6 * FLAT, {}, "depths or heights"),
        (np.eye(8).cumsum(axis=0) * 12 - 6, {}, "depths or heights"),
        (-6 * FLAT, {"descriptions": ["Depth"]}, "depths or heights"),
        (-6 * FLAT, {"crs": "EPSG:2285"}, "its values have no unit"),
        (-6 * FLAT, {"units": ["dB"]}, "'dB' is unknown"),
        ([FLAT] * 3, {"dtype": "uint8", "photometric": "RGB"}, "a picture"),
    ],
)
def test_doubt_is_refused(tmp_path, values, more, cause):
    with pytest.raises(InputError, match=rf"a\.tif: .*{cause}"):
        load(geotiff(tmp_path / "a.tif", values, **more))


@pytest.mark.parametrize("filler", [math.nan, -9999, -999, -32768, -3.4e38, -math.inf, -55, -66])
def test_no_data_is_never_deep_water(tmp_path, filler):
    values = -6 * FLAT
    values[:, :3] = filler
    path = geotiff(tmp_path / "a.tif", values)
    if filler == -55:
        (tmp_path / "a.tif.aux.xml").write_text(
            "<PAMDataset><NoDataValue>-5.5E+01</NoDataValue></PAMDataset>"
        )
    chart = load(ChartFile(path, GridChoices(no_data=-66 if filler == -66 else None))).chart
    assert (chart.is_land(7, -20), chart.is_land(30, -20)) == (True, False)


def test_files_fill_each_others_gaps_and_the_shallowest_decides(tmp_path):
    values = -20 * FLAT
    values[4, 4] = math.nan
    tiles = [geotiff(tmp_path / f"{shift}.tif", values, shift=shift) for shift in (0, 8)]
    chart = load(*tiles).chart
    assert not any(chart.is_land(x, -10) for x in range(3, 77))
    assert chart.is_land(22, -22)
    features = [("DEPARE", shapely.box(-50, -50, 50, 50), {"DRVAL1": 5}), ("PILPNT", shapely.Point(10, -10))]
    both = load(tiles[0], s57(tmp_path / "A.000", features))
    assert (both.chart.is_land(22, -22), both.chart.is_land(10, -10)) == (False, True)
    assert (both.depths.at(22, -22), both.depths.at(30, -10), both.depths.at(-20, 0)) == (5, 20, 5)


def test_only_the_area_needed_is_read_and_too_much_is_refused(tmp_path):
    path = tmp_path / "vast.tif"
    with rasterio.open(geotiff(path, FLAT, 0.5)) as small:
        profile = small.profile | {"width": 20_000, "height": 20_000, "nodata": 0, "tiled": True}
    with rasterio.open(
        path, "w", **profile | {"blockxsize": 512, "blockysize": 512, "sparse_ok": True}
    ) as file:
        file.write(np.full((1, 400, 400), -9, np.float32), window=((0, 400), (0, 400)))
        file.descriptions = ["elevation"]
    part = load(path, bounds=(50, -150, 150, -50))
    assert not part.chart.land.any() and part.readings[0].counts["pixels read"] < 50_000
    with pytest.raises(InputError, match="the limit is 40,000,000"):
        load(path)


def test_gdal_is_not_led_to_other_files_or_servers(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server, rasterio.Env(GDAL_HTTP_TIMEOUT=1):
        server.setblocking(False)
        url = f"/vsicurl/http://127.0.0.1:{server.getsockname()[1]}/a.tif"
        source = f"<SimpleSource><SourceFilename>{url}</SourceFilename></SimpleSource>"
        band = f"<VRTRasterBand>{source}</VRTRasterBand>"
        vrt = f'<VRTDataset rasterXSize="4" rasterYSize="4">{band}</VRTDataset>'
        path = geotiff(tmp_path / "zip!a#b?.tif", -6 * FLAT)
        path.with_suffix(".tif.ovr").write_text(vrt)
        assert not load(path).chart.is_land(20, -20)
        with rasterio.open(pointing := geotiff(tmp_path / "pointing.tif", -6 * FLAT), "r+") as file:
            file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=url)
        for name in ("vrt.tif", "vrt.000", "vrt.geojson", "map.pgm"):
            (tmp_path / name).write_text(vrt)
        refused = [
            pointing,
            *tmp_path.glob("vrt.*"),
            tmp_path / url,
            nav2(tmp_path),
            nav2(tmp_path, image=url),
        ]
        for file in refused:
            with pytest.raises(InputError):
                load(file)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_tiff_that_is_cut_short_is_refused(tmp_path):
    path = geotiff(tmp_path / "a.tif", -np.ones((100, 100)))
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(InputError, match=r"a\.tif: it is damaged or cut short"):
        load(path, frame=FRAME)


SHADES = np.array([[0, 254, 254], [254, 205, 254]], np.uint8)


def nav2(folder, **changes):
    given = {"image": "map.pgm", "resolution": 2, "origin": [10, 20, 0], "negate": 0}
    given |= {"occupied_thresh": 0.65, "free_thresh": 0.196} | changes
    path = folder / f"map{len(list(folder.iterdir()))}.yaml"
    path.write_text("".join(f"{name}: {value}\n" for name, value in given.items()))
    return path


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("image", "changes"),
    [
        (b"P5\n# saved\n3 2\n255\n" + SHADES.tobytes(), {}),
        (b"P5\r\n3 2\r\n255\r\n" + SHADES.tobytes(), {"image": r".\MAP.PGM"}),
        (b"P2 3 2 255\r\n0 254 254\r\n254 205 254\r\n", {"free_thresh": 0.25, "mode": "Trinary"}),
        (b"P5 3 2 65535\n" + (SHADES.astype(int) * 257).astype(">u2").tobytes(), {}),
        (b"P5 3 2 255\n" + (255 - SHADES).tobytes(), {"negate": "true"}),
        (b"P5 3 2 255\n" + bytes([100, 0, 0, 0, 255, 0]), {"mode": "raw"}),
        (("PNG", [SHADES] * 3), {}),
        (("PNG", [np.where(SHADES, 254, 0), np.where(SHADES == 205, 0, 255)]), {"mode": "scale"}),
        (("BMP", [SHADES]), {}),
    ],
)
def test_a_nav2_map_keeps_its_own_cells(tmp_path, image, changes):
    if isinstance(image, bytes):
        (tmp_path / "map.pgm").write_bytes(image)
    else:
        with rasterio.open(tmp_path / "map.pgm", "w", image[0], 3, 2, len(image[1]), dtype="uint8") as file:
            file.write(np.array(image[1], np.uint8))
    loaded = load(nav2(tmp_path, **changes))
    assert (loaded.chart.bounds, loaded.depths) == ((10, 20, 16, 24), None)
    assert loaded.chart.land.tolist() == [[False, True, False], [True, False, False]]
    assert [loaded.readings[0].counts[name] for name in ("occupied", "free", "unknown")] == [1, 4, 1]


def test_a_nav2_map_may_be_turned_and_its_faults_name_their_line(tmp_path):
    (tmp_path / "map.pgm").write_bytes(b"P5 3 2 255\n" + SHADES.tobytes())
    chart = load(nav2(tmp_path, resolution=10, origin=[0, 0, math.pi / 2])).chart
    assert [chart.is_land(*at) for at in ((-15, 5), (-5, 5), (-5, 15), (-15, 25))] == [
        True,
        False,
        True,
        False,
    ]
    with pytest.raises(InputError, match="line 2: resolution"):
        load(nav2(tmp_path, resolution=0))
    (tmp_path / "map.pgm").write_bytes(b"P5 3 2 255\n" + SHADES.tobytes()[:-1])
    with pytest.raises(InputError, match=r"line 1: .*does not hold 3 by 2 pixels"):
        load(nav2(tmp_path))
