# One step of a mission. Positions are in the map frame.
string SURVEY="survey"
string GO_TO="go_to"
string HOLD="hold"
string TRANSIT="transit"

string kind
Segment[] lines  # survey: cover these, in any order and either direction
geometry_msgs/Point[<=1] point  # go_to, transit and hold. A hold without one stays where it begins. z is ignored.
float64 radius_m 5.0  # go_to and transit: come this near
float64 duration_s  # hold: counted from arrival
float64 deadline_s  # transit: the latest arrival, from the start of the mission; 0 for none
