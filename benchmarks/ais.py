"""How often a real ship turns up inside its dead-reckoned rectangle. docs/sensors.md gives the method."""

import argparse
import math
import sys
from pathlib import Path

from targets import Targets, print_table

from trackline.estimation.contacts import ContactTracker
from trackline.formats.world.traffic_log import read_traffic
from trackline.geometry.angles import rotate
from trackline.geometry.frame import LocalFrame
from trackline.sensors import ContactReports
from trackline.settings import NavigationSettings

LOG = Path(__file__).resolve().parents[2] / "shared" / "data" / "nmea" / "avnav_20130801.nmea"
FRAME = LocalFrame(54.83, 12.7)
GROWTHS_MPS = (0.0, 0.2, 0.4, 0.8)
MOVING_MPS = 0.5
SHORTEST_S, LONGEST_S = 20, 400


def silences(log):
    """Each moving vessel's reports before and after a silence."""
    latest = {}
    for _, report in read_traffic(log, 0.0, FRAME, 0).deliveries:
        before, latest[report.name] = latest.get(report.name), report
        if before and before.speed >= MOVING_MPS and SHORTEST_S <= report.time_s - before.time_s <= LONGEST_S:
            yield before, report


def is_inside(before, after, settings):
    tracker = ContactTracker(settings, FRAME)
    tracker.on_contact_reports(ContactReports(before.time_s, (before,)))
    (contact,) = tracker.contacts(after.time_s).contacts
    (x, y), (true_x, true_y) = (
        contact.position(after.time_s),
        FRAME.to_map(after.latitude_deg, after.longitude_deg),
    )
    ahead, left = map(math.fabs, rotate(true_x - x, true_y - y, -contact.course))
    return ahead <= contact.length_m / 2 and left <= contact.width_m / 2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--log", type=Path, default=LOG, help="where the Baltic log is")
    log = parser.parse_args().log
    if not log.is_file():
        print(f"Skipped: {log} is absent.")
        return 0
    pairs = list(silences(log))

    def inside(settings):
        return 100 * sum(is_inside(*pair, settings) for pair in pairs) / len(pairs)

    shares = {growth: inside(NavigationSettings(contact_growth_mps=growth)) for growth in GROWTHS_MPS}
    row = (f"Inside, of {len(pairs):,} reports", *(f"{share:.0f}%" for share in shares.values()))
    print_table(("Growth, m/s", *(f"{growth:g}" for growth in shares)), [row])
    default = shares[NavigationSettings().contact_growth_mps]
    (targets := Targets()).at_least("Inside, at the default growth", default, 95, "%")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
