# All that are in force.
std_msgs/Header header
KeepOut[] keep_outs
