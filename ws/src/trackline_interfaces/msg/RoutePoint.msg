# A place in the map frame, and when to be there.
builtin_interfaces/Time stamp
float64 x
float64 y
