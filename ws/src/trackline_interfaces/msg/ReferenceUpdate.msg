# Gives the controller a plan, or with stop takes its plan away. With neither, it only asks.
uint32 request  # returned in the verdict
float64 plan_from_s  # the ROS time that the verdict should be about
Arc[] trajectory
bool stop
