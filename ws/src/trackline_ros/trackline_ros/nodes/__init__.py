"""One executable for each file: `helm.py` holds `HelmNode`, and is `ros2 run trackline_ros helm`."""
