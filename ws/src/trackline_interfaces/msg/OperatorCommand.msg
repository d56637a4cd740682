# A command as it was heard, whether or not it was obeyed. For the record only: no node acts on it.
string HOLD="hold"
string RESUME="resume"
string RETURN="return"
string ABORT="abort"
string STANDBY="standby"
string MANUAL="manual"
string AUTONOMOUS="autonomous"
string STOP="stop"
string CLEAR_STOP="clear_stop"
string STAY="stay"  # the operator's link is up
string SIGN_OFF="sign_off"

std_msgs/Header header
string command
