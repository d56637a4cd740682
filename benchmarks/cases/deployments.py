"""Seeded deployments of ten vehicles for a week, laid out as in Jones 2020, section 3.4."""

import math
from functools import partial

import numpy as np
import xarray as xr
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import gaussian_filter

from trackline.fleet.sea import levels_of, read_sea
from trackline.fleet.sga.credit import CELLS_PER_RADIUS
from trackline.fleet.sga.problem import END, HEADING, THRUST, Deployment, Vehicle
from trackline.formats.forecast.patch import nodes
from trackline.formats.forecast.reader import open_forecast
from trackline.geometry.frame import LocalFrame
from trackline.world.sampling.information import InformationMap

WEEK_S = 7 * 86400.0
SPEED_MPS, MAX_DEPTH_M, RADIUS_M = 0.1, 180.0, 5000.0
MARGIN_M, CLEARANCE_M = 1000.0, 5.0
GROUPS = (4, 4, 1, 1)  # vehicles that start together, all within a square of 20 km
LAYERED_CENTRE = 30.0, -40.0
LEVELS_M = np.array([0.0, 20.0, 50.0, 90.0, 140.0, 200.0])


def write_layered(path, seed):
    """500 km of drifting eddies. Those at the surface give way to other, slower ones below.

    A shelf rises to a coast in the east, and there is a seamount.
    """
    rng = np.random.default_rng([seed, 1])
    km, hours = np.linspace(-250.0, 250.0, 84), np.arange(0.0, 169.0, 6.0)
    x, y = np.meshgrid(km, km)
    upper, lower = (_eddies(rng, x, y, hours, rms_mps) for rms_mps in (0.3, 0.18))
    share = np.exp(-LEVELS_M / 70.0)[:, None, None]
    flow = share * upper[:, None] + (1 - share) * lower[:, None]
    peak_x, peak_y = rng.uniform(50, 90, 2) * rng.choice([-1, 1], 2)
    shelf = 4.0 * (150 + 20 * np.sin(y / 45 + rng.uniform(0, math.tau)) - x)
    seabed = np.minimum(shelf, 30 + 0.3 * ((x - peak_x) ** 2 + (y - peak_y) ** 2))
    flow[:, LEVELS_M[:, None, None] >= seabed] = complex(np.nan, np.nan)
    lat, lon = LAYERED_CENTRE
    dims, about = ("time", "depth", "lat", "lon"), {"units": "m/s"}
    axes = {
        "time": ("time", hours, {"units": "hours since 2025-06-01"}),
        "depth": LEVELS_M,
        "lat": lat + km / 110.85,
        "lon": lon + km / 96.49,
    }
    xr.Dataset({"uo": (dims, flow.real, about), "vo": (dims, flow.imag, about)}, axes).to_netcdf(path)
    return path


def _eddies(rng, x, y, hours, rms_mps):
    """A sum of waves across their own direction of travel, so that nothing converges. East is real."""
    flow = np.zeros((len(hours), *x.shape), complex)
    for _ in range(24):
        wave = math.tau / rng.uniform(70, 300) * np.exp(1j * rng.uniform(0, math.tau))
        phase = np.exp(1j * (wave.real * x + wave.imag * y + rng.uniform(0, math.tau)))
        turning = np.exp(1j * math.tau * hours / (24 * rng.uniform(10, 40)))
        flow += 1j * wave / abs(wave) * (turning[:, None, None] * phase).real
    return flow * rms_mps / np.sqrt(np.mean(np.abs(flow) ** 2))


def layered(path, seed):
    return partial(
        deploy, write_layered(path, seed), LocalFrame(*LAYERED_CENTRE), np.random.default_rng([seed, 2])
    )


def washington(path, seed):
    """Somewhere in the open water of rtofs_washington.nc."""
    rng = np.random.default_rng([seed, 3])
    return partial(deploy, path, LocalFrame(rng.uniform(47.3, 48.3), rng.uniform(-126.1, -125.4)), rng)


def deploy(path, frame, rng):
    """The deployment, and the sea that it is in."""
    starts = np.repeat(rng.uniform(-10e3, 10e3, (len(GROUPS), 2)), GROUPS, axis=0).tolist()
    with open_forecast(path) as forecast:
        depth_m = min(MAX_DEPTH_M, float(levels_of(forecast)[-1]))
        vehicles = tuple(Vehicle(x, y, SPEED_MPS, 0.0, depth_m) for x, y in starts)
        sea = read_sea(forecast, frame, vehicles, (0.0, WEEK_S), MARGIN_M, CLEARANCE_M)
    return Deployment(sea.ocean, _fronts(rng, sea.bounds), vehicles, WEEK_S, sea.step_s), sea


def _fronts(rng, bounds):
    """The paper's exp(-a |T - T0|) of a smooth random temperature, with a fifth of it above 0.5."""
    west, south, east, north = bounds
    cell_m = RADIUS_M / CELLS_PER_RADIUS
    noise = rng.standard_normal((math.ceil((north - south) / cell_m), math.ceil((east - west) / cell_m)))
    temperature = gaussian_filter(noise, 20e3 / cell_m, mode="wrap")
    off = np.abs(temperature - np.quantile(temperature, rng.uniform(0.2, 0.8)))
    return InformationMap(0.5 ** (off / np.quantile(off, 0.2)) * (cell_m / 1000) ** 2, west, south, cell_m)


def misses_m(sea, sorties, step_s=600.0):
    """How far from its plan each vehicle ends, run again in short steps on the forecast's own top level."""
    patch, starts = sea.surface, np.arange(0.0, WEEK_S, step_s)
    own, running = np.zeros((len(starts), len(sorties), 2)), np.zeros((len(starts), len(sorties), 1))
    for number, sortie in enumerate(sorties):
        heading, speed = sortie.actions[:, HEADING], SPEED_MPS * sortie.actions[:, THRUST]
        shares = ((sortie.actions[:, END] - starts[:, None]) / step_s).clip(0, 1)
        velocities = np.column_stack([speed * np.cos(heading), speed * np.sin(heading)])
        own[:, number], running[:, number, 0] = np.diff(shares, prepend=0.0) @ velocities, shares[:, -1]
    grid = nodes(sea.bounds, patch.cell_m)
    to_cells = RegularGridInterpolator(
        (grid[0, :, 0], grid[:, 0, 1]), patch.locate(grid).swapaxes(0, 1), bounds_error=False, fill_value=None
    )
    field = RegularGridInterpolator(
        (patch.times, *map(np.arange, patch.land.shape)), patch.velocity, bounds_error=False, fill_value=0.0
    )
    places, flow = np.array([sortie.track[0, 1:3] for sortie in sorties]), 0.0
    for t, thrust, share in zip(starts, own, running, strict=True):
        middle = to_cells(places + (thrust + flow) * step_s / 2)
        flow = share * field(np.column_stack([np.full(len(places), t + step_s / 2), middle]))
        places = places + (thrust + flow) * step_s
    return np.linalg.norm(places - [sortie.track[-1, 1:3] for sortie in sorties], axis=1)
