"""Forecast files of each kind, all holding the same known current."""

import numpy as np
import pyproj
import xarray as xr

LAT, LON = 60.0, -20.0
HOURS = np.arange(0.0, 13.0, 3.0)
EPOCH = "2025-03-01"
SPEED = {"units": "m s-1"}
EARTH = pyproj.Geod(ellps="WGS84")


def truth(lat, lon, hour):
    """East and north."""
    dlat, dlon = lat - LAT, (lon - LON + 180) % 360 - 180
    return 0.3 + 0.5 * dlat + 0.01 * hour + 0 * dlon, -0.2 + 0.2 * dlon - 0.02 * hour + 0 * dlat


def _flow(lat, lon):
    return truth(lat, lon, HOURS[:, None, None])


def _clock(name="time"):
    return {name: (name, HOURS, {"units": f"hours since {EPOCH}"})}


def regular(lat=None, lon=None):
    lat = LAT + 0.02 * np.arange(-15, 16) if lat is None else lat
    lon = LON + 0.04 * np.arange(-15, 16) if lon is None else lon
    u, v = _flow(*np.meshgrid(lat, lon, indexing="ij"))
    dims = "time", "lat", "lon"
    data = {"water_u": (dims, u, dict(SPEED)), "water_v": (dims, v, dict(SPEED))}
    return xr.Dataset(data, {"lat": lat, "lon": lon, **_clock()})


def with_land(file, rows, columns):
    for name in ("water_u", "water_v"):
        file[name][:, rows, columns] = np.nan
    return file


def _along_grid(lat, lon, onward_lat, onward_lon):
    """The truth along and across the direction to a point a little further along the row."""
    angle = np.radians(90 - EARTH.inv(lon, lat, onward_lon, onward_lat)[0])
    east, north = _flow(lat, lon)
    turned = (east + 1j * north) * np.exp(-1j * angle)
    return turned.real, turned.imag, angle


def projected(positions=False):
    """Polar stereographic in kilometres, with its axes 65 degrees off true."""
    crs = pyproj.CRS("+proj=stere +lat_0=90 +lon_0=45 +lat_ts=60 +ellps=WGS84")
    projection = pyproj.Proj(crs)
    x, y = (middle + 2000.0 * np.arange(-15, 16) for middle in projection(LON, LAT))
    across, up = np.meshgrid(x, y)
    lon, lat = projection(across, up, inverse=True)
    u, v, _ = _along_grid(lat, lon, *projection(across + 1, up, inverse=True)[::-1])
    dims, about = ("time", "Y", "X"), {**SPEED, "grid_mapping": "crs"}
    file = xr.Dataset(
        {
            "a": (dims, u, {**about, "standard_name": "sea_water_x_velocity"}),
            "b": (dims, v, {**about, "standard_name": "sea_water_y_velocity"}),
            "crs": ((), 0, crs.to_cf()),
        },
        {"X": ("X", x / 1000, {"units": "km"}), "Y": ("Y", y / 1000, {"units": "km"}), **_clock()},
    )
    return file.assign(lat=(dims[1:], lat), lon=(dims[1:], lon)) if positions else file


def roms():
    """A C grid turned by 40 degrees, with three levels and land, stored as zeros, in its first five rows."""
    projection = pyproj.Proj(proj="tmerc", lat_0=LAT, lon_0=LON)

    def at(rows, columns, onward=0.0):
        place = 2000.0 * (columns - 12 + onward + 1j * (rows[:, None] - 15)) * np.exp(1j * np.radians(40))
        return projection(place.real, place.imag, inverse=True)[::-1]

    def sample(rows, columns):
        return _along_grid(*at(rows, columns), *at(rows, columns, 1e-3))

    rows, columns = np.arange(31.0), np.arange(25.0)
    u, v = sample(rows, columns[1:] - 0.5)[0], sample(rows[1:] - 0.5, columns)[1]
    u[:, :5] = v[:, :5] = 0.0
    levels = np.array([0.2, 0.6, 1.0])[:, None, None]
    rho = "eta_rho", "xi_rho"
    data = {
        "u": (("ocean_time", "s_rho", "eta_u", "xi_u"), u[:, None] * levels, {"units": "meter second-1"}),
        "v": (("ocean_time", "s_rho", "eta_v", "xi_v"), v[:, None] * levels, {"units": "meter second-1"}),
        "angle": (rho, sample(rows, columns)[2]),
        "mask_rho": (rho, (rows[:, None] >= 5) * np.ones(25)),
        "lat_rho": (rho, at(rows, columns)[0]),
        "lon_rho": (rho, at(rows, columns)[1]),
    }
    return xr.Dataset(data, _clock("ocean_time"))


def scaled(file, factor, **attributes):
    return file.assign({name: (v.dims, v.values * factor, attributes) for name, v in file.data_vars.items()})
