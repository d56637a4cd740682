# Part of a survey line that is not covered, and why.
string LAND="land"
string FENCE="fence"
string MOORED_CONTACT="moored_contact"
string NO_ROUTE="no_route"
string DEAD_END="dead_end"
string CURRENT="current"
string NO_PROGRESS="no_progress"
string TRAFFIC="traffic"
string NOT_SAILED="not_sailed"

Piece piece
string reason
