# The route to sail. The boat moves uniformly over the ground between its points.
uint32 request
std_msgs/Header header  # stamped with the start
RoutePoint[] points  # empty when none was found
float64 energy_j
float64 energy_sigma_j  # from doubt about the current
bool is_new  # false when the route in hand was kept
string problem  # why there is no route, or what is amiss with this one
