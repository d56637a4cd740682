# One stretch of a trajectory over the ground, in the map frame. Speed changes steadily along it.
float64 start_s  # ROS time
float64 x
float64 y
float64 course  # rad counter-clockwise from the map's x axis
float64 curvature  # 1/m, positive to the left
float64 speed  # m/s
float64 end_speed  # m/s
float64 duration_s
bool has_heading  # true throughout a manoeuvre; otherwise the bow follows the track
float64 heading  # rad counter-clockwise from the map's x axis
float64 end_heading  # not wrapped: the bow turns steadily through the difference
