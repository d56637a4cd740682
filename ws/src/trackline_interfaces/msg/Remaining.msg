# What is left of the mission's survey lines, for displays.
std_msgs/Header header
uint32 line_count  # in the whole mission
Piece[] left  # everything not covered, however short
Gap[] given_up
float64 home_x
float64 home_y
