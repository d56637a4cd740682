# Water that the boat must stay out of.
string name
geometry_msgs/Point[] outline  # in the map frame; z is ignored
