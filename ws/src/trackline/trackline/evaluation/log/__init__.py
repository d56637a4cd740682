"""What is kept of a run, to judge it by."""
