"""How well `trackline identify` recovers a simulated boat. docs/identify.md gives the method."""

import argparse
import sys
from pathlib import Path

import numpy as np
from drawing.identify import draw
from targets import Targets, print_table

from trackline.formats.vessel_file import load_vessel
from trackline.identify.fit import response_of
from trackline.identify.recording import recording_of
from trackline.identify.verdict import identify

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # the tests make one of each of these drives

from identify.drives import columns, record, trials, true_vessel, varied

BOATS = {"Rudder": "cworker4", "Twin": "lutra"}


def fitted(name, seed):
    recording = recording_of(*columns(record(true_vessel(name), varied(seed), seed)))
    return identify(recording, [load_vessel(name)[0]])[0].vessel


def errors(vessel, truth):
    """As shares: in top speed, in turn rate, in the time to gather way, and the worst in any trial."""
    found, true = response_of(vessel), response_of(truth)
    named = (
        getattr(found, name) / getattr(true, name) - 1
        for name in ("top_speed_mps", "turn_rate_rps", "speed_rise_s")
    )
    return *named, np.abs(trials(vessel) / trials(truth) - 1).max()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=10, help="of each boat")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER")
    given, targets, rows, drawn = parser.parse_args(), Targets(), [], {}
    if given.drives < 1:
        parser.error("--drives must be at least 1")
    for boat, name in BOATS.items():
        truth, guess = true_vessel(name), load_vessel(name)[0]
        fits = [fitted(name, seed) for seed in range(given.drives)]
        speed, turn, rise, worst = np.abs([errors(fit, truth) for fit in fits]).max(axis=0)
        guessed = ", ".join(f"{error:+.0%}" for error in errors(guess, truth)[:2])
        rows.append((boat, guessed, f"{speed:.1%}, {turn:.1%}", f"{worst:.1%}", f"{rise:.0%}"))
        targets.at_most(f"{boat}: worst error in any response, over {len(fits)} drives", 100 * worst, 10, "%")
        drawn[boat] = guess, truth, fits[0]
    both = "error in top speed, turn rate"
    print_table(
        (
            "Boat",
            f"Guess's {both}",
            f"Fit's worst {both}",
            "Worst in any response",
            "Worst in the time to gather way",
        ),
        rows,
    )
    if given.pictures:
        given.pictures.mkdir(parents=True, exist_ok=True)
        (given.pictures / "identify.svg").write_text(draw(*drawn["Twin"]), encoding="utf-8")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
