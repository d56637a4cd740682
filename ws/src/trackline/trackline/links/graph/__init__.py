"""Which nodes run, and starting them where there is no `ros2 launch`."""
