import re
from datetime import UTC, datetime

import numpy as np
import pytest
import xarray as xr

from routes.forecasts import LAT, LON, projected, regular, roms, scaled, truth, with_land
from trackline.errors import InputError
from trackline.formats.forecast.choices import Overrides
from trackline.formats.forecast.reader import open_forecast
from trackline.geometry.frame import LocalFrame
from trackline.world.currents.field import current_at

HERE, HOUR = (LAT + 0.047, LON + 0.093), 4.0
CENTRE = LAT, LON  # row and column 15
AREA = -15e3, -15e3, 15e3, 15e3


def read(path, place=HERE, hour=HOUR, **given):
    with open_forecast(path, Overrides(**given)) as forecast:
        *flow, filled = forecast.current(*place, hour * 3600)
        return flow, filled, " / ".join(forecast.decided.values())


def true_at(place=HERE, hour=HOUR):
    return pytest.approx(truth(*place, hour), abs=0.003)


def packed():
    file = with_land(regular(), 0, 0)
    for variable in file.data_vars.values():
        variable.encoding = {"dtype": "int16", "scale_factor": 0.001, "add_offset": 0.5, "_FillValue": -30000}
    return file


def with_depths(depths=(-50.0, -10.0, -0.5)):
    file = xr.concat([scaled(regular(), share, units="m/s") for share in (0.1, 0.5, 1.0)], "depth")
    return file.assign_coords(depth=list(depths)).transpose("time", ...)


def in_days():
    file = regular()
    days = (16496 + file.time.values / 24 - 1e-5, {"units": "days since 1980-1-1"})
    return file.assign_coords(time=("time", *days))


def since(origin, hours):
    file = regular()
    return file.assign_coords(time=("time", file.time.values - hours, {"units": f"hours since {origin}"}))


def copernicus_with_tides():
    file = regular().rename(water_u="utotal", water_v="vtotal")
    parts = {"uo": "eastward_sea_water_velocity", "vo": "northward_sea_water_velocity"}
    return file.assign({name: (0 * file.utotal).assign_attrs(standard_name=n) for name, n in parts.items()})


def in_hundreds_of_km():
    file = projected()
    return file.assign_coords({axis: (axis, file[axis].values / 100, {"units": "100  km"}) for axis in "XY"})


def angle_in_degrees():
    file = roms()
    return file.assign(angle=(("ocean_time", *file.angle.dims), np.degrees([file.angle.values] * 5)))


BACKWARD = slice(None, None, -1)
KINDS = {
    "regular": (regular, "regular, 31 by 31"),
    "projected": (projected, "projected"),
    "projected with falling axes": (
        lambda: projected().isel(X=BACKWARD, Y=BACKWARD),
        "direction of its rows",
    ),
    "projected with positions": (lambda: projected(True), "curvilinear"),
    "the same transposed and falling": (lambda: projected(True).isel(X=BACKWARD).transpose(), "curvilinear"),
    "ROMS": (roms, "top of 3 levels"),
    "ROMS without its angle": (lambda: roms().drop_vars("angle"), "direction of its rows"),
    "depth levels": (with_depths, "0.5 m, of 3 levels"),
    "packed": (packed, "unpacked"),
    "cm/s": (lambda: scaled(regular(), 100, units="cm s-1"), "cm/s, from units"),
    "knots": (lambda: scaled(regular(), 3600 / 1852, units="Knots"), "knots"),
    "unit in the long name": (lambda: scaled(regular(), 100, long_name="U (cm/s)"), "from long_name"),
    "no attributes": (lambda: scaled(regular(), 1), "not stated"),
    "longitudes to 360": (lambda: regular(lon=340 + 0.04 * np.arange(-15, 16)), "regular"),
    "falling axes": (lambda: regular().isel(lat=BACKWARD, lon=BACKWARD, time=BACKWARD), "2025-03-01 00:00"),
    "transposed": (lambda: regular().transpose("lon", "time", "lat"), "regular"),
    "capitals": (
        lambda: regular().rename(water_u="U", water_v="V", lat="LATITUDE", lon="LONGITUDE"),
        "U and V",
    ),
    "fractions of days": (in_days, "2025-03-01 00:00 UTC to 2025-03-01 12:00 UTC"),
    "an hour without minutes": (lambda: since("2025-03-01T06Z", 6), "2025-03-01 00:00 UTC to"),
    "spaces and an offset": (lambda: since("2025-03-01  01:00:00.000 UTC-5", 6), "2025-03-01 00:00 UTC to"),
    "Copernicus with tides": (copernicus_with_tides, "utotal and vtotal"),
    "axes in hundreds of km": (in_hundreds_of_km, "projected"),
    "ROMS with numbered levels": (lambda: roms().assign_coords(s_rho=[1, 2, 3]), "top of 3 levels"),
    "ROMS joined in time, with bare degrees": (angle_in_degrees, "turned by angle"),
    "uneven steps": (lambda: regular().isel(time=[0, 1, 4]), "3 steps"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_file_gives_the_true_current_and_says_what_was_decided(save, kind):
    make, said = KINDS[kind]
    flow, filled, decided = read(save(make()))
    assert flow == true_at()
    assert said in decided
    assert not filled


@pytest.mark.parametrize("make", [regular, projected, roms])
def test_the_field_is_along_the_maps_axes_far_from_its_origin(save, make):
    frame = LocalFrame(LAT, LON - 4)
    x, y = frame.to_map(*HERE)
    area = x - 5e3, y - 5e3, x + 5e3, y + 5e3
    with open_forecast(save(make())) as forecast:
        field = forecast.patch(frame, area, 0, 6 * 3600).field(area)
    flow = complex(*truth(*HERE, HOUR)) * np.exp(1j * frame.convergence(*HERE))
    assert current_at(field, x, y, HOUR * 3600) == pytest.approx((flow.real, flow.imag), abs=0.003)


@pytest.mark.parametrize(("first", "seam"), [(0, -0.1), (-180, 179.9)])
def test_a_global_file_is_read_across_its_seam_and_only_near_the_area(save, first, seam):
    file = regular(np.arange(50, 70, 0.25), first + np.arange(0, 360, 0.25))
    file["water_u"][:] = np.sin(np.radians(20 * file.lon.values))
    file["water_v"][:] = 0.0
    path = save(file)
    assert read(path, (LAT, seam))[0] == pytest.approx((np.sin(np.radians(20 * seam)), 0), abs=0.002)
    with open_forecast(path) as forecast:
        patch = forecast.patch(LocalFrame(LAT, seam), AREA, 3600, 7200)
    assert patch.land.size < 60
    assert patch.times.tolist() == [0, 3 * 3600]


def test_overrides(save):
    assert read(save(with_depths()), depth_m=12)[0] == pytest.approx(
        np.array(truth(*HERE, HOUR)) / 2, abs=1e-3
    )
    odd = scaled(regular(), 100, units="m/s").rename(water_u="p", water_v="q")
    odd.time.attrs.clear()
    given = {"east": "p", "north": "q", "units": "cm/s", "time_units": "hours since 2025-03-01"}
    assert read(save(odd), **given)[0] == true_at()
    unturned = complex(*read(save(roms()), axes="true")[0]) / complex(*truth(*HERE, HOUR))
    assert np.degrees(np.angle(unturned)) == pytest.approx(-40, abs=0.5)


def test_a_passing_gap_is_filled_and_only_a_cell_that_never_has_a_value_is_land(save):
    file = with_land(regular(), 20, 20)
    file["water_u"][1:3, 14:17, 14:17] = np.nan
    file["water_v"][3] = 1e30  # a whole step, with a fill value that is not declared
    path, island = save(file), (LAT + 0.1, LON + 0.2)
    assert read(path, CENTRE)[:2] == (true_at(CENTRE), True)
    assert read(path, hour=9)[:2] == (true_at(hour=9), True)
    with pytest.raises(InputError, match="on land"):
        read(path, island)
    assert read(path, island, missing="gap")[:2] == (pytest.approx(truth(*island, HOUR), abs=0.02), True)
    with pytest.raises(InputError, match="on land"):
        read(path, CENTRE, 0, missing="land")


def test_water_that_radar_never_sees_is_not_land(save):
    _, filled, decided = read(save(with_land(regular(), 15, 15).assign_attrs(source="HF Radar")), CENTRE)
    assert filled
    assert "not known" in decided


def test_a_model_that_is_fed_by_radar_still_has_land(save):
    file = with_land(regular(), 15, 15).assign_attrs(title="Coastal forecast, assimilating HF radar")
    with pytest.raises(InputError, match="on land"):
        read(save(file), CENTRE)


def test_radars_mark_for_a_bad_value_is_a_gap(save):
    file = scaled(regular(), 100, units="cm/s")
    file["water_u"][1, 15, 15] = 999
    assert read(save(file), CENTRE, 3)[:2] == (true_at(CENTRE, 3), True)


def test_zeros_are_land_in_roms_and_are_doubted_elsewhere(save):
    file, path = roms().drop_vars("mask_rho"), save(with_land(regular(), 15, 15).fillna(0))
    with pytest.raises(InputError, match=r"on land.*zero"):
        read(save(file), (float(file.lat_rho[4, 12]), float(file.lon_rho[4, 12])))
    with pytest.raises(InputError, match=r"on land.*zero"):
        read(path, CENTRE, zeros="land")
    for zeros, x, count in ((None, 0, 1), (None, 5000, 0), ("water", 0, 0)):
        with open_forecast(path, Overrides(zeros=zeros)) as forecast:
            patch = forecast.patch(LocalFrame(*CENTRE), AREA, 0, 0)
        assert len(list(patch.doubts(np.array([[x, 0.0]]), np.zeros(1), "the trip"))) == count


@pytest.mark.parametrize(
    ("name", "on_land"), [("mask", 0), ("mask", 1), ("land_mask", 0), ("land_mask", 1), ("mask", 2)]
)
def test_a_mask_of_either_sense_tells_land_from_gaps(save, name, on_land):
    file = with_land(with_land(regular(), 15, 15), 20, 20)
    marks = np.full((31, 31), abs(1 - on_land))
    marks[20, 20] = on_land
    path = save(file.assign({name: (("lat", "lon"), marks)}))
    assert read(path, CENTRE)[1]
    with pytest.raises(InputError, match=f"on land.*where {name} says"):
        read(path, (LAT + 0.1, LON + 0.2))


def test_roms_land_comes_from_its_mask(save):
    file = roms()
    with pytest.raises(InputError, match="on land"):
        read(save(file), (float(file.lat_rho[4, 12]), float(file.lon_rho[4, 12])))


@pytest.mark.parametrize(
    ("bad", "about"), [(4, {}), (2, {"flag_values": [1, 2], "flag_meanings": "good_data bad_data"})]
)
def test_flagged_values_are_gaps(save, bad, about):
    file, flags = regular(), np.ones((5, 31, 31), "i1")
    file["water_u"][1, 15, 15], flags[1, 15, 15] = 2.5, bad
    file["water_u"].attrs["ancillary_variables"] = "total_qc"
    path = save(file.assign(total_qc=(file.water_u.dims, flags, about)))
    assert read(path, CENTRE, 3)[:2] == (true_at(CENTRE, 3), True)
    assert read(path, CENTRE, 3, flags="ignore")[0][0] == pytest.approx(2.5)


def test_an_islet_smaller_than_a_cell_of_the_chart_is_on_it(save):
    fine = regular(LAT + 2e-4 * np.arange(-15, 16), LON + 4e-4 * np.arange(-15, 16))
    area = -100_090.0, -100_090.0, 99_910.0, 99_910.0
    with open_forecast(save(with_land(fine, 15, 15))) as forecast:
        assert forecast.patch(LocalFrame(*CENTRE), area, 0, 0).chart(area).is_land(0, 0)


def mesh():
    file = regular().isel(lat=xr.DataArray(range(9), dims="node"), lon=xr.DataArray(range(9), dims="node"))
    return file.reset_coords()


def fvcom():
    about = {"lat": "latitude", "lon": "longitude"}
    data = {f"{name}c": ("nele", np.ones(4), {"standard_name": n}) for name, n in about.items()}
    data |= {name: ("node", np.ones(5)) for name in about}
    data |= {name: (("time", "siglay", "nele"), np.ones((1, 2, 4))) for name in "uv"}
    return xr.Dataset(data | {"siglay": (("siglay", "node"), np.ones((2, 5)))})


def wind():
    return scaled(regular(), 1, long_name="10 m wind").rename(water_u="u", water_v="v")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: regular().rename(water_u="temp"), "no currents found among temp, water_v"),
        (lambda: scaled(regular(), 100), "too fast for m/s"),
        (lambda: scaled(regular(), 1, units="furlongs"), "furlongs"),
        (lambda: regular().assign_coords(time=range(5)), "time_units"),
        (lambda: regular().expand_dims(member=2), "member"),
        (lambda: regular().drop_vars("lat"), "neither latitudes"),
        (lambda: roms().isel(xi_u=slice(1, None)), "not as in ROMS"),
        (
            lambda: regular(lat=np.arange(3.0)),
            "outside the forecast, which lies within latitudes 0.00 to 2.00",
        ),
        (lambda: regular(lon=160 + np.arange(-3.0, 4)), "outside the forecast"),
        (mesh, "meshes are not read"),
        (fvcom, "meshes are not read"),
        (lambda: regular().expand_dims(depth=["top", "bed"]), "depth are missing, or are not numbers"),
        (lambda: regular().expand_dims(depth=[np.nan, 5]), "depth are missing"),
        (lambda: regular(lat=np.array([59.0, 61.0, np.nan])), "lat are missing"),
        (lambda: regular(lon=np.zeros(3)), "every value of lon is the same"),
        (wind, "no currents found"),
        (lambda: scaled(regular(), 100, units="m/s"), "too fast for its units"),
        (lambda: scaled(regular(), 10, units="0.1 m/s"), "is in '0.1 m/s'"),
        (lambda: since("2025-03-01 00:00 EST", 0), "in UTC or with an offset"),
        (lambda: since("01-03-2025", 0), "year, month and day"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_with_the_cause(save, make, cause):
    path = save(make())
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}: .*{cause}"):
        read(path)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_download_cut_short_is_refused(save, kind):
    path = save(regular(), format=kind)
    assert read(path)[0] == true_at()
    path.write_bytes(path.read_bytes()[:-5000])
    with pytest.raises(InputError, match=r"cut short|cannot be read"):
        read(path)


def test_the_sample_velocities_of_real_forecasts(shared):
    checked = 0
    for part in (shared / "data" / "README.md").read_text().split("### ")[1:]:
        with open_forecast(shared / "data" / "currents" / part.split()[0]) as forecast:
            for row in re.findall(r"^\| (\d{4}-.*)", part, re.MULTILINE):
                when, _, *figures = row.split(" | ")
                lat, lon, east, north = map(float, figures[:4])
                t = forecast.seconds(datetime.fromisoformat(when).replace(tzinfo=UTC))
                assert forecast.current(lat, lon, t)[:2] == pytest.approx((east, north), abs=0.02)
                checked += 1
    assert checked == 9
