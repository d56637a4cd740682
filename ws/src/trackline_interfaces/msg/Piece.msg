# Part of a survey line, measured from the start of the whole line.
uint32 line  # its id. Unless the mission gave ids, they count from 0 through all of its surveys
Segment segment  # the whole line
float64 start_m
float64 end_m
