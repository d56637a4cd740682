# Asks for the route of least energy to a place in the map frame.
uint32 request  # returned in the result
RoutePoint start
float64 x
float64 y
float64 deadline_s  # the latest arrival, by the clock; 0 for none
RoutePoint[] previous  # the rest of the route in hand, from start
bool quote  # only the cost is wanted, so the result is not published
