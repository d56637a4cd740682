# One step of the controller.
std_msgs/Header header
bool tracking  # there is a plan for this instant
float64 cross_track_m  # left of the plan
float64 drift_east_mps  # the estimate of current and wind together
float64 drift_north_mps
uint32 depth  # steps of look-ahead that there was time for
float64 compute_s
TrackPoint[] prediction  # where the chosen controls lead; empty but for about one message a second
