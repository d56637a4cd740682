# New reports. A vessel that is left out is still tracked.
std_msgs/Header header
ContactReport[] reports
