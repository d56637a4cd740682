# Where the boat is at a time, in the map frame, with its course and speed over the ground.
builtin_interfaces/Time stamp
float64 x
float64 y
float64 course  # rad counter-clockwise from the map's x axis
float64 speed  # m/s
