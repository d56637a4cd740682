"""Which fit to believe, if any, and how to tell of it."""

import cmath
import math
from collections.abc import Sequence

from trackline.errors import InputError
from trackline.geometry.angles import to_compass
from trackline.identify.fit import Fit, Response, fit_vessel, response_of
from trackline.identify.recording import Recording
from trackline.vessel.description import Vessel

_LEAST_EXPLAINED = 0.85
_MAX_DOUBT = 0.1
_RISE_DOUBT_S = 1.0  # is let pass: a light boat gathers way so quickly that a plain GPS barely shows it
# For each figure of a Response: its name, its unit, what that is in SI, and what would pin it down.
_FIGURES = (
    ("top speed", "m/s", 1.0, "run straight at full throttle"),
    ("speed at half throttle", "m/s", 1.0, "run straight at half throttle, out and back"),
    ("time to 63% of that speed", "s", 1.0, "stop and start more often"),
    ("turn rate at half throttle and rudder", "deg/s", math.radians(1.0), "hold turns at half rudder"),
    ("turn in the first 2 s of that", "deg", math.radians(1.0), "put the rudder over sharply, both ways"),
)


def identify(recording: Recording, guesses: Sequence[Vessel]) -> tuple[Fit, Vessel]:
    """The best fit and the guess it came from. Raises InputError for one that should not steer a boat."""
    fits = [(fit_vessel(recording, guess), guess) for guess in guesses]
    fit, guess = min(fits, key=lambda pair: pair[0].speed_error_mps * pair[0].turn_error_rps)
    if not min(fit.speed_explained, fit.turn_explained) >= _LEAST_EXPLAINED:
        raise InputError(
            f"a {fit.vessel.drive.kind} drive explains only {max(fit.speed_explained, 0):.0%} of the boat's "
            f"velocity and {max(fit.turn_explained, 0):.0%} of its turning; check the kind of drive, that "
            "positive rudder turns to starboard, and the compass, or drive harder in calmer water"
        )
    rise_limit = max(_MAX_DOUBT, _RISE_DOUBT_S / fit.response.speed_rise_s)
    limits = Response(*[_MAX_DOUBT] * len(_FIGURES))._replace(speed_rise_s=rise_limit)
    lacks = [
        f"{name} is in doubt by {min(doubt, 1.0):.0%}, so {remedy}"
        for (name, _, _, remedy), doubt, limit in zip(_FIGURES, fit.doubt, limits, strict=True)
        if not doubt <= limit
    ]
    if lacks:
        raise InputError(
            f"the drive does not exercise the boat enough, if it is of kind {fit.vessel.drive.kind}: "
            + "; ".join(lacks)
        )
    return fit, guess


def account(fit: Fit, guess: Vessel, recording: Recording) -> list[str]:
    current, turn_error_deg = complex(*fit.current_mps), math.degrees(fit.turn_error_rps)
    figures = zip(_FIGURES, fit.response, fit.doubt, response_of(guess), strict=True)
    return [
        f"A {fit.vessel.drive.kind} drive, fitted to {recording.usable_s:.0f} s of the recording.",
        f"Velocity: {fit.speed_explained:.1%} explained, {fit.speed_error_mps:.3f} m/s RMS left over.",
        f"Turning: {fit.turn_explained:.1%} explained, {turn_error_deg:.2f} deg/s RMS left over.",
        *(
            f"  {name:38}{value / si:7.2f} {unit:6}+/- {doubt:5.1%}   (guess {guessed / si:.2f})"
            for (name, unit, si, _), value, doubt, guessed in figures
        ),
        "Also found, and not part of a vessel file:",
        f"  current and leeway {abs(current):.2f} m/s toward {to_compass(cmath.phase(current)):03.0f}",
        f"  delay {fit.delay_s:.2f} s, rudder trim {fit.rudder_trim:+.3f}",
        f"  true heading less the compass {-math.degrees(fit.compass_error):+.1f} deg",
        "Size, mass, leeway, hotel load, battery and settings are the guess's. Power was not measured.",
    ]
