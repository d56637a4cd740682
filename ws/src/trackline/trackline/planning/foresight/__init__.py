"""What lies beyond the horizon: the way round land, the order of lines, and distant traffic."""
