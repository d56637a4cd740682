"""Small maps of encounters, side by side. Dots are 20 s apart; each vessel is drawn where it was closest."""

import cmath

import numpy as np
import shapely

from trackline.evaluation.pages.page import join, tag
from trackline.evaluation.pages.plots import path_data
from trackline.world.traffic.script import Reporting, Scripted

SIZE, HEADER, DOT_S, SPARE_M = 240, 18, 20.0, 60.0
STYLE = (
    "path{fill:none;stroke-linecap:round}text{font:12px sans-serif;fill:#222}"
    ".line{stroke:#b9c9d6;stroke-width:4}.boat{stroke:#0b5cad;stroke-width:1.4}.vessel{stroke:#d9822b}"
    ".dots{stroke-width:3.5}.hull{fill:#d9822b}.closest{stroke:#222;stroke-dasharray:2 2}"
)


def sheet(panels, columns, size=SIZE):
    """`panels` holds a title, a scenario, a track and its judged encounters for each map."""
    maps = [
        tag(
            "svg",
            _map(*panel, size),
            x=n % columns * (size + 4),
            y=n // columns * (size + 4),
            width=size,
            height=size,
        )
        for n, panel in enumerate(panels)
    ]
    width, height = columns * (size + 4), -(-len(maps) // columns) * (size + 4)
    style = tag("style", STYLE)
    return (
        str(tag("svg", style, *maps, xmlns="http://www.w3.org/2000/svg", width=width, height=height)) + "\n"
    )


def _map(title, scenario, track, judged, size):
    first_s = min((one.start_s for one in judged), default=0.0)
    last_s = max((one.end_s + 40.0 for one in judged), default=track.t[-1])
    boat = track.x + 1j * track.y
    shown = boat if len(scenario.mission.lines) > 1 else boat[(first_s <= track.t) & (track.t <= last_s)]
    middle = complex(shown.real.min() + shown.real.max(), shown.imag.min() + shown.imag.max()) / 2
    scale = size / (max(np.ptp(shown.real), np.ptp(shown.imag)) + SPARE_M)

    def pixels(points):
        return (np.asarray(points) - middle).conjugate() * scale + complex(size, size + HEADER) / 2

    def path(points, style):
        at = pixels(points)
        line = shapely.LineString(np.column_stack([at.real, at.imag])).simplify(0.2, preserve_topology=False)
        return tag("path", d=path_data(*shapely.get_coordinates(line).T), class_=style)

    def dots(points, style):
        inside = [at for at in pixels(points) if 0 < at.real < size and 0 < at.imag < size]
        return tag(
            "path", d="".join(f"M{at.real:.0f},{at.imag:.0f}h0" for at in inside), class_=f"{style} dots"
        )

    times = np.arange(0.0, track.t[-1], 2.0)
    parts = [tag("rect", width=size, height=size, fill="#eef5fb")]
    parts += [
        path([complex(*line.point(0)), complex(line.x1, line.y1)], "line") for line in scenario.mission.lines
    ]
    for name, vessel in _vessels(scenario).items():
        wake = np.array([complex(*vessel.at(t).position(t)) for t in times])
        parts += [path(wake, "vessel"), dots(wake[times % DOT_S == 0], "vessel")]
        for one in (one for one in judged if one.contact == name):
            hull = _outline(vessel.at(one.closest_s))
            here = np.interp(one.closest_s, track.t, boat)
            parts += [path(hull, "hull"), path([here, np.mean(hull)], "closest")]
    parts += [path(boat, "boat"), dots(np.interp(times[times % DOT_S == 0], track.t, boat), "boat")]
    return join([*parts, tag("text", title, x=5, y=14)])


def _vessels(scenario):
    truth = scenario.conditions
    steady = [Scripted((contact,), Reporting()) for contact in truth.contacts]
    return {vessel.poses[0].name: vessel for vessel in (*steady, *truth.traffic.scripted)}


def _outline(hull):
    corners = [(-0.5, -0.5), (0.25, -0.5), (0.5, 0.0), (0.25, 0.5), (-0.5, 0.5)]
    turn, centre = cmath.rect(1.0, hull.course), complex(hull.x, hull.y)
    return [
        centre + turn * complex(along * hull.length_m, across * hull.width_m) for along, across in corners
    ]
