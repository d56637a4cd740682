"""Which nodes run, at what pace, and starting them where there is no `ros2 launch`."""
