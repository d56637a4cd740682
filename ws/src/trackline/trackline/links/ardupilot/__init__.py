"""ArduPilot Rover, directly over MAVLink or through MAVROS."""
