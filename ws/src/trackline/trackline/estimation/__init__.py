"""From sensor reports to the boat's state."""
