"""Three descriptions of a boat, each sailed from rest on the same commands."""

import numpy as np

from drawing.maps import around, dots, places, sheet, stroke_key
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

COMMANDS = ((0.7, 0.0, 8), (0.7, -0.2, 5), (1.0, 0.0, 8), (0.5, 0.3, 6), (0.7, 0.0, 8))  # throttle, rudder, s
_STEP_S = 0.1


def draw(guess, truth, fit):
    vessels = [
        ("The true boat", "line", truth),
        ("The guess", "grey dashed", guess),
        ("The fit", "blue", fit),
    ]
    tracks = [_track(vessel) for *_, vessel in vessels]
    view = around(np.vstack(tracks), 4.0)
    layers = [view.path(track, style) for (_, style, _), track in zip(vessels, tracks, strict=True)]
    title = f"The same {sum(seconds for *_, seconds in COMMANDS)} s of helm, from rest at the dot"
    keys = [stroke_key(style, name) for name, style, _ in vessels]
    return sheet(view, {title: [*layers, dots(view, tracks[0][:1], "blue")]}, keys)


def _track(vessel):
    model, boats = model_of(vessel), [Motion()]
    for throttle, rudder, seconds in COMMANDS:
        for _ in range(round(seconds / _STEP_S)):
            boats.append(step(model, boats[-1], throttle, rudder, Departure(), _STEP_S))
    return places(boats)
