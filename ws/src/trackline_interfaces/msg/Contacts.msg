# Every contact now being tracked.
std_msgs/Header header
Contact[] contacts
