"""Pictures of what moves: the boat with its state, plan and track, and the traffic."""

import math
from collections.abc import Iterator

import numpy as np

from trackline.geometry import outlines
from trackline.geometry.outlines import Point
from trackline.links.rviz import shapes
from trackline.links.rviz.scene import Scene
from trackline.links.rviz.shapes import Shape, strip, strokes, text
from trackline.messages import MissionStatus, Odometry, Outcome, PilotingMode
from trackline.world.traffic.contact import Contact, Encounter

_AHEAD_S = 60.0  # how far a contact's motion is drawn
_TICK_S = 15.0
_DRIFT_S = 20.0  # the arrow is where the boat would be carried in this time
_PLAN_POINTS = 60
_MAX_CONTACTS, _MAX_LABELS = 100, 20
_SILENT_S = 3.0
_ALARM_SHOWN_S, _REFUSAL_SHOWN_S = 30.0, 10.0
_ROW_PENS = 10.0


def track(scene: Scene, _now: float) -> Iterator[Shape]:
    yield Shape(shapes.MarkerType.STRIP, shapes.TRACK, scene.trail.old)


def plan(scene: Scene, _now: float) -> Iterator[Shape]:
    boat, controller = scene.boat, scene.controller
    if boat is None or controller is None or not controller.tracking:
        return
    trajectory = None if scene.planned is None else scene.planned.trajectory
    if trajectory is not None and boat.time_s < trajectory.end_s:
        times = np.linspace(max(trajectory.start_s, boat.time_s), trajectory.end_s, _PLAN_POINTS)
        yield strip(shapes.PLAN, (trajectory.at(time_s)[1:3] for time_s in times))
    yield strip(shapes.PREDICTION, ((point.x, point.y) for point in scene.prediction[:_PLAN_POINTS]))


def boat(scene: Scene, now: float) -> Iterator[Shape]:
    place = (0.0, 0.0) if scene.boat is None else (scene.boat.x, scene.boat.y)
    if scene.boat is not None:
        vessel, is_lost = scene.site.vessel, scene.silence_s(now, Odometry) > _SILENT_S
        length_m = max(vessel.length_m, 8 * scene.pen_m)
        hull = outlines.hull(place, scene.boat.yaw, length_m, length_m * vessel.beam_m / vessel.length_m)
        yield strip(shapes.TRACK, [*scene.trail.fresh, place])
        yield strip(shapes.LOST_BOAT if is_lost else shapes.BOAT, hull)
    if (status := scene.controller) and (status.drift_east_mps or status.drift_north_mps):
        drift = _DRIFT_S * status.drift_east_mps, _DRIFT_S * status.drift_north_mps
        yield strokes(shapes.DRIFT, [outlines.arrow(place, *drift)])
    yield _caption(scene, shapes.STATE, place, list(_state(scene)), 1)
    yield _caption(scene, shapes.TROUBLE, place, list(_troubles(scene, now)), -1)
    if (refusal := scene.refusal) and now - refusal.now < _REFUSAL_SHOWN_S:
        yield strip(shapes.REFUSAL._replace(pens=1.0), outlines.circle(refusal.place, 4 * scene.pen_m))
        yield _caption(scene, shapes.REFUSAL, refusal.place, ["goal refused", refusal.reason], 1)


def _caption(scene: Scene, style: shapes.Style, place: Point, rows: list[str], side: int) -> Shape:
    """North of a place, or with a `side` of -1 south of it."""
    return text(style, (place[0], place[1] + side * (1 + len(rows) / 2) * _ROW_PENS * scene.pen_m), *rows)


def _state(scene: Scene) -> Iterator[str]:
    status, readings = scene.status, []
    yield ": ".join(filter(None, [scene.name, "no status" if status is None else _progress(status)]))
    if scene.boat is not None:
        readings.append(f"{scene.boat.track_point.speed:.1f} m/s")
    if scene.battery is not None and math.isfinite(scene.battery.charge):
        readings.append(f"battery {scene.battery.charge:.0%}")
    if scene.helm is not None and scene.helm.mode != PilotingMode.AUTONOMOUS:
        readings.append(f"helm in {scene.helm.mode}")
    yield ", ".join(readings)


def _progress(status: MissionStatus) -> str:
    parts = [str(status.outcome or status.state)]
    if status.task_count > 1 and status.outcome is None:
        parts.append(f"task {status.task + 1} of {status.task_count}")
    if status.total_m:
        parts.append(f"{status.covered_m:.0f} of {status.total_m:.0f} m")
    return ", ".join(parts)


def _troubles(scene: Scene, now: float) -> Iterator[str]:
    status, helm, alarm = scene.status, scene.helm, scene.alarm
    if scene.is_in_another_world:
        yield "this world's origin is not the boat's: the chart is misplaced"
    for kind, what in (Odometry, "position"), (MissionStatus, "word from the executive"):
        if (silence_s := scene.silence_s(now, kind)) > _SILENT_S:
            yield f"no {what} " + (f"for {silence_s:.0f} s" if silence_s < math.inf else "yet")
    if helm is not None and (helm.stopped or helm.problem):
        yield "emergency stop" if helm.stopped else helm.problem
    if status is None:
        return
    if status.faults:
        yield "faults: " + ", ".join(status.faults)
    if status.detail and status.outcome != Outcome.COMPLETE:
        yield status.detail
    is_recent = alarm is not None and abs(status.time_s - alarm.time_s) < _ALARM_SHOWN_S
    if alarm is not None and is_recent and not (status.detail and status.detail in alarm.text):
        yield alarm.text


def contacts(scene: Scene, _now: float) -> Iterator[Shape]:
    """The nearest, each where it should be by now."""
    boat = scene.boat or Odometry(max((c.time_s for c in scene.contacts), default=0.0), *[0.0] * 6)
    sound = (c for c in scene.contacts if math.isfinite(c.time_s + c.x + c.y + c.course + c.speed))
    nearest = sorted(sound, key=lambda contact: math.dist(contact.position(boat.time_s), (boat.x, boat.y)))
    moving = [contact for contact in nearest if not contact.moored]
    labelled = set([*moving, *(contact for contact in nearest if contact.moored)][:_MAX_LABELS])
    for contact in nearest[:_MAX_CONTACTS]:
        place = contact.position(boat.time_s)
        outline = outlines.rectangle(place, contact.course, contact.length_m, contact.width_m)
        style = shapes.MET if _meeting(scene, contact) else shapes.TRAFFIC
        yield strip(shapes.MOORED if contact.moored else style, outline)
        if not contact.moored:
            yield _motion(contact, boat.time_s, 2 * scene.pen_m)
        if contact in labelled:
            top = place[0], max(corner[1] for corner in outline) - _ROW_PENS / 2 * scene.pen_m
            yield _caption(scene, shapes.LABEL, top, list(_particulars(scene, contact)), 1)


def _motion(contact: Contact, time_s: float, tick_m: float) -> Shape:
    """A line ahead of it, with a tick across for each quarter of a minute."""
    east, north = -tick_m * math.sin(contact.course), tick_m * math.cos(contact.course)
    places = [contact.position(time_s + _TICK_S * step) for step in range(round(_AHEAD_S / _TICK_S) + 1)]
    ticks = (((x - east, y - north), (x + east, y + north)) for x, y in places[1:])
    return strokes(shapes.TRAFFIC_AHEAD, [(places[0], places[-1]), *ticks])


def _particulars(scene: Scene, contact: Contact) -> Iterator[str]:
    yield contact.name if contact.moored else f"{contact.name}, {contact.speed:.1f} m/s"
    if meeting := _meeting(scene, contact):
        yield f"{meeting.situation}: {meeting.action}".replace("_", " ")
        yield f"would pass {meeting.closest_m:.0f} m off in {meeting.closest_in_s:.0f} s"


def _meeting(scene: Scene, contact: Contact) -> Encounter | None:
    """As the planner sees it, for as long as its plan is being followed."""
    if scene.planned is None or scene.controller is None or not scene.controller.tracking:
        return None
    return next((one for one in scene.planned.encounters if one.contact == contact.name), None)
