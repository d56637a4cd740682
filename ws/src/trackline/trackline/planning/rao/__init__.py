"""Realization-aware optimisation: waypoints that gather most as they are really sailed (Jones, 5.2.2)."""
