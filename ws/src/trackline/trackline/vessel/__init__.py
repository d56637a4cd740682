"""Boat descriptions and their equations of motion."""
