# Waypoints to sail until the budget is spent, and what they are expected to gather.
uint32 number
std_msgs/Header header  # stamped with the start
geometry_msgs/Point[] waypoints  # empty when none were found
float64 information
float64 sigma  # of the information, over the rollouts
Raster[<=1] variance  # of the current, if that is what was planned for
string problem  # why there are no waypoints
