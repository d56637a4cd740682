"""Filling an area with survey lines."""
