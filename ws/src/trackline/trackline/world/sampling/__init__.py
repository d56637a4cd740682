"""Where samples matter, and what a track gathers."""
