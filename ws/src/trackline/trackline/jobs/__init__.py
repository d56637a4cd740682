"""Whole jobs, from users' files to results. The command line and the Python interface call these."""
