"""Frames, angles, curves and timed tracks."""
