"""Routes with a time at each waypoint, as GPX 1.1."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from xml.etree import ElementTree

Rows = Iterable[tuple[float, float, float]]  # seconds, latitude and longitude


def iso_time(epoch: datetime, t: float) -> str:
    return f"{epoch + timedelta(seconds=round(t)):%Y-%m-%dT%H:%M:%SZ}"


def gpx_routes(routes: Iterable[tuple[str, Rows]], epoch: datetime | None) -> str:
    """Each route has a name. Without an epoch there are no times."""
    about = {"version": "1.1", "creator": "Trackline", "xmlns": "http://www.topografix.com/GPX/1/1"}
    root = ElementTree.Element("gpx", about)
    for name, rows in routes:
        route = ElementTree.SubElement(root, "rte")
        ElementTree.SubElement(route, "name").text = name
        for number, (t, lat, lon) in enumerate(rows, 1):
            point = ElementTree.SubElement(route, "rtept", lat=f"{lat:.8f}", lon=f"{lon:.8f}")
            if epoch:
                ElementTree.SubElement(point, "time").text = iso_time(epoch, t)
            ElementTree.SubElement(point, "name").text = f"WP{number:03}"
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
