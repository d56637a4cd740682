# Something that the operator should know.
string INFO="info"
string WARNING="warning"
string ALARM="alarm"

std_msgs/Header header
string severity
string code  # for programs
string text  # for people
