# Whether there is odometry.
std_msgs/Header header
string fault  # fix_lost, fix_frozen, fix_jumped or heading_lost; empty while there is odometry
