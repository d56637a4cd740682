"""Today's autonomy on a bag's inputs.

It starts no node. So nothing is published, and a boat whose drivers are running in this domain hears nothing.
"""

import sys

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction

ARGUMENTS = (
    ("bag", None, "A run folder, a rosbag2 folder, or a .mcap or .db3 file"),
    ("out", "runs/replay", "The folder to write the comparison to"),
    ("settings", "", "Settings to change, as KEY=VALUE separated by spaces"),
    ("tolerance", "0", "Changes of throttle or rudder up to this are overlooked"),
    ("namespace", "", "Which boat, in a bag of several"),
)


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, default, meaning in ARGUMENTS
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=_replay)])


def _replay(context: LaunchContext) -> list[ExecuteProcess]:
    given = context.launch_configurations
    flags = [f"--{name}={given[name]}" for name in ("out", "tolerance", "namespace") if given[name]]
    flags += [f"--set={assignment}" for assignment in given["settings"].split()]
    command = [sys.executable, "-m", "trackline.cli.main", "replay", *flags, "--", given["bag"]]
    return [ExecuteProcess(cmd=command, name="replay", output="screen")]
