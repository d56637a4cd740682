"""What `trackline fleet` writes: a mission for each vehicle, and a report."""
