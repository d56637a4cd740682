"""A gamepad's sticks as manual helm commands, for the bench and for the drive that calibrates a boat."""

from collections.abc import Sequence

from trackline.errors import InputError
from trackline.messages import HelmCommand
from trackline.records import Record, ranged


class JoystickOptions(Record):
    throttle_axis: int = ranged(1, 0, 31, "", "The axis that is positive when pushed forward")
    rudder_axis: int = ranged(0, 0, 31, "", "The axis that is positive when pushed left")
    dead_man_button: int = ranged(4, 0, 63, "", "Thrust is zero unless this button is held")


def command_of(
    now: float, options: JoystickOptions, axes: Sequence[float], buttons: Sequence[int]
) -> HelmCommand:
    last_axis = max(options.throttle_axis, options.rudder_axis)
    if last_axis >= len(axes) or options.dead_man_button >= len(buttons):
        raise InputError(f"the gamepad has only {len(axes)} axes and {len(buttons)} buttons")
    if not buttons[options.dead_man_button]:
        return HelmCommand(now, 0.0, 0.0)
    return HelmCommand(now, axes[options.throttle_axis], -axes[options.rudder_axis])
