#!/bin/bash
# Runs a command with ROS 2 and the workspace sourced.
set -e
top=/opt/trackline
source /opt/ros/jazzy/setup.bash
source "$top/.venv/setup.bash"
export PATH="$top/.venv/bin:$PATH"
# `ros2 launch` runs under the system's Python, which does not follow pip's links to the sources.
export PYTHONPATH="$top/ws/src/trackline:$top/ws/src/trackline_ros:$PYTHONPATH"
exec "$@"
