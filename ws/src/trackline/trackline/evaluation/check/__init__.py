"""What `trackline check` finds and shows."""
