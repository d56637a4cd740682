# Part of a survey line, measured from the start of the whole line.
uint32 line  # counted from 0 through all of the mission's surveys
Segment segment  # the whole line
float64 start_m
float64 end_m
