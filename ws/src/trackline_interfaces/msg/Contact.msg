# A rectangle that moves steadily, in the map frame. Its length lies along its course.
string name
builtin_interfaces/Time stamp  # when its centre was at x, y
float64 x
float64 y
float64 course  # rad counter-clockwise from the map's x axis
float64 speed  # m/s
float64 width_m
float64 length_m
float64 doubt_m  # added to each side of the hull for the age of its report, and included in those sizes
