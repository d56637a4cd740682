"""The folder that a run leaves: its summary, gaps and report."""
