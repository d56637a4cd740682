import math

import numpy as np
import pytest

from evaluation import voyages
from trackline import topics
from trackline.evaluation.log.run_log import RunLog
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.messages import MissionState, MissionStatus, Odometry, Outcome, Truth
from trackline.scenario import Conditions, Scenario, Site
from trackline.settings import Settings
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey

CAST_OFF_S = 5.0


@pytest.fixture(scope="session")
def sailed(tmp_path_factory):
    """The run folder of a short survey in lockstep, which an operator interrupts in every way."""
    return voyages.sail_with_an_operator(tmp_path_factory.mktemp("sailed"))


@pytest.fixture
def logged():
    """The log of a boat that runs east at 2 m/s and 100 W, `north(t)` off a line from x = 10 to 110."""

    def logged(north=lambda t: 0.0, *, until=60.0, aground_s=math.inf, ending=(), chart=None, contacts=()):
        site = Site(LocalFrame(10.0, 20.0), chart, load_vessel("cworker4")[0], Settings())
        mission = Mission((Survey((Segment(10.0, 0.0, 110.0, 0.0),)),))
        log = RunLog(Scenario("trial", site, mission, Conditions(0.0, north(0.0), 0.0, contacts=contacts)))
        if ending is not None:  # before the track, as a recorder may hear it
            fields = {"outcome": Outcome.COMPLETE, "elapsed_s": until, **dict(ending)}
            log.record(
                topics.MISSION_STATUS, MissionStatus(CAST_OFF_S + until, MissionState.FINISHED, **fields)
            )
        for t in np.arange(round(until * 10) + 1) / 10:
            state = Odometry(CAST_OFF_S + t, 2 * t, north(t), 0.0, 2.0, 0.0, 0.0)
            log.record(topics.TRUTH, Truth(state, t, 100 * t, t >= aground_s))
        return log

    return logged
