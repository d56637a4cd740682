"""Planning for a fleet of slow vehicles."""
