# Whether the controller can keep to its plan, and where the next plan should start.
uint32 request
TrackPoint[<=1] start  # on the plan if that is achievable, and empty without odometry
bool achievable
float64 drift_east_mps
float64 drift_north_mps
HullState[<=1] hull  # expected at the time of start
