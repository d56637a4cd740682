"""How the first survey of parts/team.py is shared among its three boats."""

from dataclasses import replace

import numpy as np
from parts.team import SEEDS, random_survey

from drawing.maps import around, dots, places, sheet, stroke_key
from trackline.team import scenarios_of

_COLOURS = ("blue", "orange", "green")


def draw():
    scenario, team = random_survey(SEEDS[0])
    boats = scenarios_of(replace(scenario, team=team)).values()
    shares = [np.array([[(s.x0, s.y0), (s.x1, s.y1)] for s in boat.mission.lines]) for boat in boats]
    view, layers, keys = around(np.vstack([*np.vstack(shares), places(team)]), 20.0), [], []
    for number, (member, lines, colour) in enumerate(zip(team, shares, _COLOURS, strict=True), 1):
        layers += [view.paths(lines, colour), dots(view, [(member.x, member.y)], colour)]
        keys.append(stroke_key(colour, f"Boat {number}: {len(lines)} lines"))
    return sheet(view, {"Each boat's share of the lines, with a dot where it starts": layers}, keys)
