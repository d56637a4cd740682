# The measured current less the forecast, at a place in the map frame.
builtin_interfaces/Time stamp
float64 x
float64 y
float64 east_mps
float64 north_mps
float64 variance  # of each component, in (m/s)^2
