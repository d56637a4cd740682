# One step of a mission. Positions are in the map frame.
string SURVEY="survey"
string GO_TO="go_to"
string HOLD="hold"
string TRANSIT="transit"
string DOCK="dock"
string WAYPOINTS="waypoints"
string SAMPLE="sample"

string kind
Segment[] lines  # survey: cover these, in any order and either direction
geometry_msgs/Point[<=1] point  # go_to, transit, dock and hold. A hold without one stays where it begins. z is ignored.
float64 radius_m  # go_to, transit and dock: come this near; 0 for 5 m, or for 0.5 m at a dock
float64 duration_s  # hold: counted from arrival
float64 deadline_s  # transit: the latest arrival, from the start of the mission; 0 for none
bool has_heading  # go_to: arrive on the heading below. A dock must have one.
float64 heading  # rad counter-clockwise from the map's x axis
geometry_msgs/Point[] waypoints  # waypoints: pass these in order
Sample[<=1] sample
uint32 id  # stays with the task; a 0, or a repeat, is given a new one
string name  # the user's; it may be empty
uint32[] line_ids  # survey: these stay with the lines. Unless there is one for each, they are given anew
string[] line_names  # survey: the user's, if there is one for each line
string parameters  # JSON, for a kind that has no fields of its own above
