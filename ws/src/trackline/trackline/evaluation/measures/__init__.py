"""Measures of a true track."""
