"""More than eight hours' work for a C-Worker 4 in an invented sound: surveys, samples and transits."""

import yaml

_SIDE_M = 350
_CORNERS = [(300 + 550 * column, 300) for column in range(5)] + [
    (2500 - 550 * column, 1250) for column in range(5)
]


def _at(x, y, **more):
    return {"x": x, "y": y, **more}


def _round(x, y, onward):
    outline = [_at(x, y), _at(x + _SIDE_M, y + 20), _at(x + _SIDE_M, y + _SIDE_M), _at(x, y + _SIDE_M - 20)]
    hotspots = [_at(x + 120, y + 200, sigma_m=30, peak=2), _at(x + 240, y + 150, sigma_m=50, peak=1)]
    return [
        {"survey": {"area": {"outline": outline, "spacing_m": 28}}},
        {"sample": {"budget_m": 500, "radius_m": 10, "hotspots": hotspots}},
        {"transit": _at(*onward, radius_m=15)},
    ]


def _shuttle(name, here, there, course_deg, speed_mps, width_m, length_m):
    size = {"width_m": width_m, "length_m": length_m}
    route = {"route": [_at(*there), _at(*here)], "laps": 60, "reports": {"period_s": 5}}
    return _at(*here, name=name, course_deg=course_deg, speed_mps=speed_mps, **size, **route)


def _tide(speed_mps, toward_deg, peak_at_s):
    return {"tide": {"speed_mps": speed_mps, "toward_deg": toward_deg, "peak_at_s": peak_at_s}}


def write(path):
    onwards = [*_CORNERS[1:], _CORNERS[0]]
    world = {
        "version": 1,
        "name": "long day",
        "origin": {"lat": 56.4, "lon": -5.6},
        "start": _at(260, 280, heading_deg=90),
        "tasks": [task for at, onward in zip(_CORNERS, onwards, strict=True) for task in _round(*at, onward)],
        "forecast": _tide(0.4, 80, 3000),
        "current": _tide(0.3, 105, 6000) | {"eddies": [_at(1600, 950, radius_m=400, speed_mps=0.2)]},
        "contacts": [
            _shuttle("Ferry", (1050, 120), (1050, 1780), 0, 3.0, 8, 30),
            _shuttle("Trawler", (150, 480), (3000, 480), 90, 2.5, 5, 16),
            _shuttle("Launch", (3000, 1700), (150, 1200), 260, 3.0, 3, 8),
        ],
        "chart": {
            "south_west": _at(0, 0),
            "north_east": _at(3200, 1900),
            "cell_m": 2,
            "circles": [_at(1700, 950, radius_m=150), _at(2650, 950, radius_m=80)],
        },
    }
    path.write_text(yaml.safe_dump(world, sort_keys=False), encoding="utf-8")
    return str(path)
