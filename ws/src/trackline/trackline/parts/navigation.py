"""Sensors in; odometry at 10 Hz and contacts at 1 Hz out."""

from trackline import sensors, topics
from trackline.estimation.contacts import ContactTracker
from trackline.estimation.navigation import Navigation
from trackline.parts import Given
from trackline.timing import EVERY_SECOND_S, Bulletin, Every
from trackline.wiring import Host


class NavigationPart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        self._host = host
        self._navigation = Navigation(site.settings.navigation, site.frame)
        self._tracker = ContactTracker(site.settings.navigation, site.frame)
        self._telling_contacts = Every(EVERY_SECOND_S)
        self._publish_odometry = host.publisher(topics.ODOMETRY)
        self._publish_status = host.publisher(topics.NAVIGATION_STATUS)
        self._bulletin = Bulletin()
        self._publish_contacts = host.publisher(topics.CONTACTS)
        host.subscribe(sensors.HEADING, self._navigation.on_heading)
        host.subscribe(sensors.FIX, self._navigation.on_fix)
        host.subscribe(sensors.CONTACT_REPORTS, self._tracker.on_contact_reports)
        host.every_tick(self._tick)
        host.counts = lambda: {"rejected_reports": self._navigation.rejected}
        host.problem = lambda: str(self._navigation.fault(host.now()) or "")

    def _tick(self) -> None:
        now = self._host.now()
        if self._bulletin.is_due(status := self._navigation.status(now)):
            self._publish_status(status)
        odometry = self._navigation.odometry(now)
        if odometry is not None:
            self._publish_odometry(odometry)
        if self._telling_contacts.is_due(now):
            self._publish_contacts(self._tracker.contacts(now))
