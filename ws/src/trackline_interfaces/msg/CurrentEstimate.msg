# What carries the boat along where it is now: the forecast, corrected by what has been measured.
std_msgs/Header header
float64 east_mps
float64 north_mps
float64 variance  # of each component, in (m/s)^2
