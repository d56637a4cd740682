"""Where the Gazebo world is, and the bridge's entries by their ROS names."""

from pathlib import Path

import yaml

TOP = Path(__file__).parents[2]
FOLDER = TOP / "sim_worlds" / "gazebo"
BRIDGE = {e["ros_topic_name"]: e for e in yaml.safe_load((TOP / "config" / "gazebo_bridge.yaml").read_text())}
