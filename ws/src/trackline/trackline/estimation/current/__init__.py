"""Learning the current from the boat's own motion."""
