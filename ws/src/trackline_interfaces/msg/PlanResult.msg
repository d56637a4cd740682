# A trajectory or a failure. Where no part of the goal can be reached, the trajectory keeps station.
string BAD_REQUEST="bad_request"
string START_ON_LAND="start_on_land"
string NO_SAFE_PATH="no_safe_path"
string OUT_OF_TIME="out_of_time"

uint32 request
std_msgs/Header header  # stamped with the start of the plan
Arc[] trajectory
string failure  # empty when there is a trajectory
Gap[] blocked  # pieces of a survey that cannot be sailed
bool unreachable  # the circle cannot be reached
Piece[<=1] target  # the piece being made for
float64 distance_to_go_m  # to the far end of the target, or to the circle
bool giving_way  # waiting for traffic, or going round it
float64 contact_s  # time inside contacts that could not be planned away
uint32 expansions
float64 compute_s
string reason  # for a failure or an unreachable goal, in words, where more can be said
Encounter[] encounters
RoutePoint[] passes  # where the trajectory ticks off each of the first waypoints
string warning  # for the operator, if waypoints are judged by the safe rule
string state  # the planner's: open_water, giving_way, following, reentering, leaving, closing_in, waiting, lying or retreating
