"""The folder that `trackline route` leaves."""

from datetime import timedelta
from pathlib import Path
from xml.etree import ElementTree

from trackline.evaluation import folders
from trackline.evaluation.route_report import Trip, route_report

TABLE, GPX, REPORT = "route.csv", "route.gpx", "report.html"
_NAMES = (TABLE, GPX, REPORT)


def write(out: Path, trip: Trip) -> None:
    """An earlier route moves to earlier/."""
    texts = {TABLE: table(trip), GPX: _gpx(trip), REPORT: route_report(trip)}
    folders.claim(out, "route", _NAMES)
    folders.set_aside(out, _NAMES)
    with folders.writing_to(out):
        for name, text in texts.items():
            (out / name).write_text(text, encoding="utf-8", errors="replace")


def table(trip: Trip) -> str:
    return "t_s,lat,lon\n" + "".join(f"{t:.3f},{lat:.8f},{lon:.8f}\n" for t, lat, lon in trip.rows())


def _gpx(trip: Trip) -> str:
    about = {"version": "1.1", "creator": "Trackline", "xmlns": "http://www.topografix.com/GPX/1/1"}
    root = ElementTree.Element("gpx", about)
    route = ElementTree.SubElement(root, "rte")
    ElementTree.SubElement(route, "name").text = "Least-energy route"
    for number, (t, lat, lon) in enumerate(trip.rows(), 1):
        point = ElementTree.SubElement(route, "rtept", lat=f"{lat:.8f}", lon=f"{lon:.8f}")
        if trip.epoch:
            moment = trip.epoch + timedelta(seconds=round(t))
            ElementTree.SubElement(point, "time").text = f"{moment:%Y-%m-%dT%H:%M:%SZ}"
        ElementTree.SubElement(point, "name").text = f"WP{number:03}"
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
