# A meeting with a vessel under way, from the risk of collision until it is past and clear.
string HEAD_ON="head_on"
string CROSSING_GIVE_WAY="crossing_give_way"
string CROSSING_STAND_ON="crossing_stand_on"
string OVERTAKING="overtaking"
string OVERTAKEN="overtaken"

string STAND_ON="stand_on"
string TURN_TO_STARBOARD="turn_to_starboard"
string TURN_TO_PORT="turn_to_port"
string SLOW_DOWN="slow_down"
string KEEP_CLEAR="keep_clear"

string contact  # its name
string situation  # one of the first five constants, from the boat's point of view
string action  # one of the rest
float64 passing_m  # the safe distance from its hull
float64 closest_m  # to its hull, if both held their course and speed
float64 closest_in_s
