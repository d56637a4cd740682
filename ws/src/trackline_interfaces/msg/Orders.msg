# The mission in hand, told when it is started or read back after a restart.
std_msgs/Header header
Mission mission
bool unattended  # as in the RunMission goal
