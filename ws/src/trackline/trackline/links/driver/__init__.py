"""What the drivers of boats and instruments share."""
