# Where the hull lies and points, in the map frame.
float64 x
float64 y
float64 yaw  # rad counter-clockwise from the map's x axis
float64 surge  # m/s through the water; negative astern
