"""Contact reports in, contacts in the map frame out."""

import math
from dataclasses import replace

from trackline.geometry.frame import LocalFrame
from trackline.messages import ContactReport, ContactReports, Contacts
from trackline.settings import NavigationSettings
from trackline.world.contact import Contact

_CONTACT_SCATTER_M = 1.0
_CONTACT_GAIN = 0.25


class ContactTracker:
    def __init__(self, settings: NavigationSettings, frame: LocalFrame) -> None:
        self._settings = settings
        self._frame = frame
        self._contacts: dict[str, Contact] = {}
        self.rejected = 0  # reports that were not finite or out of order

    def on_contact_reports(self, message: ContactReports) -> None:
        for report in message.reports:
            contact = self._in_map_frame(report)
            known = self._contacts.get(report.name)
            if contact is None or (known is not None and known.time_s > report.time_s):
                self.rejected += 1
            else:
                self._contacts[report.name] = contact if known is None else _smoothed(known, contact)

    def contacts(self, now: float) -> Contacts:
        timeout = self._settings.contact_timeout_s
        self._contacts = {name: c for name, c in self._contacts.items() if abs(now - c.time_s) <= timeout}
        return Contacts(now, tuple(self._contacts.values()))

    def _in_map_frame(self, report: ContactReport) -> Contact | None:
        x, y = self._frame.to_map(report.latitude_deg, report.longitude_deg)
        numbers = (report.time_s, x, y, report.course, report.speed, report.width_m, report.length_m)
        if not all(map(math.isfinite, numbers)):
            return None
        course = report.course + self._frame.convergence(report.latitude_deg, report.longitude_deg)
        width, length = max(report.width_m, 0.0), max(report.length_m, 0.0)
        return Contact(report.name, report.time_s, x, y, course, report.speed, width, length)


def _smoothed(known: Contact, reported: Contact) -> Contact:
    """Average out the scatter of reports that agree with dead reckoning; believe any that do not."""
    x, y = known.position(reported.time_s)
    dx, dy = reported.x - x, reported.y - y
    if math.hypot(dx, dy) > _CONTACT_SCATTER_M:
        return reported
    return replace(reported, x=x + _CONTACT_GAIN * dx, y=y + _CONTACT_GAIN * dy)
