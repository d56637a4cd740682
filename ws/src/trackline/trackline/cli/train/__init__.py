"""`trackline train`."""
