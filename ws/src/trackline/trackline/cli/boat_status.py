"""A boat's state, as `trackline mission status` shows it."""

import math

from trackline.cli.display import describe
from trackline.geometry.frame import LocalFrame
from trackline.messages import HelmStatus, MissionStatus, Odometry
from trackline.sensors import Battery


def frame_of(status: MissionStatus) -> LocalFrame:
    return LocalFrame(status.origin_latitude_deg, status.origin_longitude_deg)


def status_lines(
    status: MissionStatus | None, helm: HelmStatus | None, odometry: Odometry | None, battery: Battery | None
) -> list[str]:
    known = battery is not None and math.isfinite(battery.charge)
    rows = {
        "Mission": "the executive does not answer" if status is None else _mission(status),
        "Faults": "unknown" if status is None else ", ".join(status.faults) or "none",
        "Helm": "it does not answer" if helm is None else _because(helm.mode, helm.problem),
        "Boat": "no odometry" if odometry is None else _boat(odometry, status),
        "Battery": f"{battery.charge:.0%}" if battery and known else "unknown",
    }
    return [f"{name + ':':9}{text}" for name, text in rows.items()]


def _mission(status: MissionStatus) -> str:
    if not status.task_count:
        return f"{status.state}, with no mission"
    ending = f"; {status.outcome}" if status.outcome else ""
    return _because(describe(status) + ending, status.detail)


def _boat(odometry: Odometry, status: MissionStatus | None) -> str:
    heading = round(90.0 - math.degrees(odometry.yaw)) % 360
    speed = odometry.track_point.speed
    text = f"x {odometry.x:z.1f} m, y {odometry.y:z.1f} m, heading {heading:03}, {speed:.1f} m/s"
    if status is None:
        return text
    latitude, longitude = frame_of(status).to_geographic(odometry.x, odometry.y)
    return f"{latitude:.6f}, {longitude:.6f}; {text}"


def _because(text: str, reason: str) -> str:
    return f"{text} ({reason})" if reason else text
