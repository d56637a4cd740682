"""Progress through each kind of task."""
