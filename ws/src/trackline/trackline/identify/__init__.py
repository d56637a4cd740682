"""Fitting a vessel's description to a recorded drive."""
