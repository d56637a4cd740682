"""What a vessel file says about a boat."""

from typing import Annotated, Literal

from pydantic import Field

from trackline.strict import Strict

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]


class RudderDrive(Strict):
    """One propeller ahead of a rudder. No sway, no yaw inertia and no thrust astern."""

    kind: Literal["rudder"]
    max_power_w: Positive
    top_speed_mps: Positive
    max_rpm: Positive
    rpm_per_s: Positive
    gear_ratio: Positive
    propeller_pitch: Positive
    max_rudder_deg: Annotated[float, Field(gt=0, le=60)]
    rudder_arm_m: Positive
    rudder_coefficient: Positive


class TwinDrive(Strict):
    """Two propellers side by side, with surge, sway and yaw. Drag is linear plus quadratic."""

    kind: Literal["twin"]
    max_thrust_n: Positive  # each
    max_power_w: Positive  # each
    astern_share: Annotated[float, Field(ge=0, le=1)]
    motor_lag_s: Positive
    spacing_m: Positive
    added_mass_surge_kg: NotNegative
    added_mass_sway_kg: NotNegative
    yaw_inertia_kgm2: Positive
    surge_drag: tuple[Positive, NotNegative]
    sway_drag: tuple[Positive, NotNegative]
    yaw_drag: tuple[Positive, NotNegative]


class Vessel(Strict):
    name: str
    length_m: Positive
    beam_m: Positive
    draught_m: Positive  # to the lowest point, propeller and sonar included
    mass_kg: Positive
    leeway: Annotated[float, Field(ge=0, le=0.2)]  # drift as a share of wind speed
    hotel_power_w: NotNegative
    battery_wh: Positive
    drive: Annotated[RudderDrive | TwinDrive, Field(discriminator="kind")]
