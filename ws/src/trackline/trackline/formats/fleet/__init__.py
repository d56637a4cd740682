"""The file that describes a fleet, and the sea and the information that it is planned in."""
