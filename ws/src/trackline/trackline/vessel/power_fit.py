"""A vessel's power law, measured from its equations of motion."""

import numpy as np
from scipy.optimize import nnls

from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Motion
from trackline.vessel.dynamics import Reckoning, model_of, power_w
from trackline.vessel.envelope import envelope_of
from trackline.vessel.power import PowerLaw

_THROTTLES = np.linspace(0.15, 1.0, 8)
_SETTLING_S = 300.0


def power_law_of(vessel: Vessel) -> PowerLaw:
    """The top speed is the most that a plan may ask for, which leaves the controller something in hand."""
    settled = [_settled(vessel, throttle) for throttle in _THROTTLES.tolist()]
    speeds = np.array([motion.surge for motion in settled])
    watts = np.array([power_w(vessel, motion) for motion in settled])
    # Each error counts as a share of the whole draw, so that the slow speeds that save energy fit well.
    terms = speeds[:, None] ** np.arange(2, 6) / watts[:, None]
    fit, _ = nnls(terms, 1.0 - vessel.hotel_power_w / watts)
    return PowerLaw(float(envelope_of(vessel).top_speed_mps), float(vessel.hotel_power_w), *fit.tolist())


def _settled(vessel: Vessel, throttle: float) -> Motion:
    reckoning = Reckoning(model_of(vessel))
    reckoning.steer(throttle, 0.0)
    return reckoning.advance(_SETTLING_S)
