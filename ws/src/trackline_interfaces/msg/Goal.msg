# What to plan for: pieces to cover, or a circle in the map frame to reach or stay in.
string SURVEY="survey"
string REACH="reach"
string STATION="station"
string POSE="pose"
string DOCK="dock"
string FOLLOW="follow"

string kind
Piece[] pieces
float64 x
float64 y
float64 radius_m
float64 speed_mps  # over the ground; 0 for planner.speed_mps
float64 heading  # pose and dock: rad counter-clockwise from the map's x axis
geometry_msgs/Point[] waypoints  # follow: pass these in order
