# Another vessel's centre, as a sensor reports it.
string name  # the same in every report of one vessel
builtin_interfaces/Time stamp
float64 latitude_deg
float64 longitude_deg
float64 course  # rad counter-clockwise from true east
float64 speed  # m/s
float64 width_m
float64 length_m
