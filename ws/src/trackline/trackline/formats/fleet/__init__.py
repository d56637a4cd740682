"""The file that describes a fleet, the sea it is planned in, and the missions that come of it."""
