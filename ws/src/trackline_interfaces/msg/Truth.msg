# The simulator's own state, for the record only.
nav_msgs/Odometry state
float64 elapsed_s  # since the boat cast off, and 0 until then
float64 energy_j
bool aground
Contact[] team  # the other boats, once a second; their stamps count from casting off
