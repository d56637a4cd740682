# Asks for the waypoints that gather most.
uint32 number  # the task's index in its mission; returned in the result
TrackPoint start
Sample task
float64 drift_mps  # speed of the current, which widens the boat's turns
