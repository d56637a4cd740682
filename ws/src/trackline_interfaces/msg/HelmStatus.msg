# Who has the boat.
string STANDBY="standby"
string MANUAL="manual"
string AUTONOMOUS="autonomous"

std_msgs/Header header
string mode
string problem  # why thrust is zero outside standby, or empty while commands are passing
bool stopped  # the emergency stop is latched, which keeps the mode at standby
