"""The files that Trackline writes for itself to read again."""
