"""Vehicles flown on actions that a test chooses."""

import numpy as np

from trackline.fleet.sga.team import Team


def fly(deployment, *sequences):
    team = Team(deployment)
    team.sequences = {number: np.array(sequence, float) for number, sequence in enumerate(sequences)}
    return team.sorties()
