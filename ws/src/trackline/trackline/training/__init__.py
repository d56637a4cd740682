"""Training the waypoint and stopping policies. A boat only reads the files that this writes."""
