import math

import numpy as np
import pytest

from survey.worlds import coverage_of, survey, world
from trackline import topics
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.log.track import Track
from trackline.evaluation.measures.covering import uncovered
from trackline.evaluation.run.summary import Assessment
from trackline.messages import MissionState, MissionStatus, Odometry, Truth
from trackline.tasks.mission import Mission
from trackline.world.coverage import CoverageRule

LINE = (10, 0, 110, 0)


@pytest.mark.parametrize("seed", range(5))
def test_a_whole_track_is_judged_as_the_boat_judges_it_step_by_step(seed):
    random, rule = np.random.default_rng(seed), CoverageRule(2.0, 0.1, 4.0)
    dt = random.choice([0.1, 0.3, 1.5], 1500, p=[0.9, 0.09, 0.01])
    yaw = np.cumsum(dt * np.repeat(random.normal(0.0, 0.1, 30), 50))
    t, x, y = np.cumsum(dt), np.cumsum(dt * np.cos(yaw)), np.cumsum(dt * np.sin(yaw))
    yaw = np.remainder(yaw, math.tau)
    lines = survey(*((x[n] + 1, y[n], x[n + 200], y[n + 200] - 1) for n in range(0, 1300, 100)))
    coverage = coverage_of(lines.lines, rule)
    for pose in zip(t, x, y, yaw, strict=True):
        coverage.add(*pose)
    coverage.flush()
    found = uncovered(Track(t, x, y, yaw, *np.zeros((4, len(t)))), Mission((lines,)), rule)
    assert len(found) > len(lines.lines)
    assert [(p.line, p.start_m, p.end_m) for p in found] == [
        pytest.approx((p.line, p.start_m, p.end_m)) for p in coverage.remaining()
    ]


@pytest.mark.parametrize("by_track_alone", [False, True])
@pytest.mark.parametrize(("until_s", "covered_m"), [(60, 100), (95, 160), (120, 200)])
def test_a_line_that_two_surveys_share_needs_two_passes(by_track_alone, until_s, covered_m):
    log = RunLog(world(survey(LINE), survey(LINE), start=(0, 0, 0)))
    log.by_track_alone = by_track_alone
    for t in (np.arange(10 * until_s + 1) / 10).tolist():
        state = Odometry(t, 120 - abs(120 - 2 * t), 0.0, math.pi * (t > 60), 2.0, 0.0, 0.0)
        log.record(topics.TRUTH, Truth(state, t, 0.0, False))
        if t % 1 == 0:
            log.record(
                topics.MISSION_STATUS, MissionStatus(t, MissionState.RUNNING, task=int(t > 56), elapsed_s=t)
            )
    assert Assessment(log).summary("lockstep", 0)["coverage"]["covered_m"] == pytest.approx(covered_m)
