"""Planners: from a goal and a start to a timed track."""
