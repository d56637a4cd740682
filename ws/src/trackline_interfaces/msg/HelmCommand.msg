# The helm judges a command's age by its stamp, so the stamp must be set.
std_msgs/Header header
float64 throttle  # -1 astern to 1 ahead
float64 rudder  # -1 port to 1 starboard
