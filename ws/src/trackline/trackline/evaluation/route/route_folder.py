"""The folder that `trackline route` leaves."""

from pathlib import Path

from trackline.evaluation import folders
from trackline.evaluation.route.report import Trip, route_report
from trackline.evaluation.timed_gpx import gpx_routes

TABLE, GPX, REPORT = "route.csv", "route.gpx", "report.html"
_NAMES = (TABLE, GPX, REPORT)


def write(out: Path, trip: Trip) -> None:
    """An earlier route moves to earlier/."""
    gpx = gpx_routes([("Least-energy route", trip.rows())], trip.epoch)
    texts = {TABLE: table(trip), GPX: gpx, REPORT: route_report(trip)}
    folders.claim(out, "route", _NAMES)
    folders.set_aside(out, _NAMES)
    with folders.writing_to(out):
        for name, text in texts.items():
            (out / name).write_text(text, encoding="utf-8", errors="replace")


def table(trip: Trip) -> str:
    return "t_s,lat,lon\n" + "".join(f"{t:.3f},{lat:.8f},{lon:.8f}\n" for t, lat, lon in trip.rows())
