"""NMEA 0183: position, heading, depth and AIS."""
