# The executive's state, and how the present or last mission stands.
string IDLE="idle"
string RUNNING="running"
string HOLDING="holding"
string RETURNING="returning"
string PAUSED="paused"
string FINISHED="finished"

string COMPLETE="complete"
string PARTIAL="partial"
string FAILED="failed"
string ABORTED="aborted"

std_msgs/Header header
string state  # one of the first group
string outcome  # one of the second, from the end of a mission until the next starts, and otherwise empty
string detail
uint32 task  # index of the task in hand
uint32 task_count
float64 elapsed_s
float64 progress  # 0 to 1
float64 covered_m
float64 total_m
uint32 plans  # judged by the controller
uint32 achievable_plans
Gap[] gaps  # given with the outcome
string[] faults  # those that have tripped and not cleared; docs/safety.md lists them
float64 origin_latitude_deg  # of the map frame
float64 origin_longitude_deg
