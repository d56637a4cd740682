"""Sailing through waypoints: when to turn for the next one, and how that is learnt (Jones, 5.2.1)."""
