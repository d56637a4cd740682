"""Trackline: autonomy for survey and monitoring boats."""
