#!/bin/bash
# Runs a command with ROS 2 and the workspace sourced.
set -e
top=/opt/trackline
source /opt/ros/jazzy/setup.bash
source "$top/.venv/setup.bash"
export PATH="$top/.venv/bin:$PATH"
exec "$@"
