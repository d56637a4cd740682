# One way in which the waypoint judge would have the boat go, whatever is in the way.
Arc[] steps
RoutePoint[] passes  # where each waypoint is ticked off
