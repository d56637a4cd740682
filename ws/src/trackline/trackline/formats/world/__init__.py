"""Trackline's own YAML worlds. Each module declares and reads one part of the file."""
