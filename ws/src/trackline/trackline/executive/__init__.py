"""Carrying out a mission: its states, its tasks and its failsafes."""
