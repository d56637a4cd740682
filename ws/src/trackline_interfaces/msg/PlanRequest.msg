# Everything that one plan depends on, but for the chart and the vessel.
uint32 request  # returned in the result
TrackPoint start
Goal goal
Contact[] contacts
Arc[] previous  # the last plan, given only when start lies on it
float64 drift_east_mps
float64 drift_north_mps
HullState[<=1] hull  # empty for a boat that points along the course of start
FollowedPath[] judged  # through waypoints, best first; without any the planner judges them itself
