"""What is asked of the autopilot, by either route."""

from dataclasses import dataclass

HOLD, GUIDED = "HOLD", "GUIDED"


@dataclass(frozen=True)
class SetMode:
    mode: str


@dataclass(frozen=True)
class Arm:
    armed: bool


@dataclass(frozen=True)
class SetRate:
    message_id: int
    rate_hz: float


@dataclass(frozen=True)
class Setpoint:
    speed_mps: float  # over the ground, along the bow
    yaw_rate: float  # to port


Request = SetMode | Arm | SetRate | Setpoint
