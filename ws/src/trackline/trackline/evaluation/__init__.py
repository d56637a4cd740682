"""Judging a run: its log, figures, folder and report."""
