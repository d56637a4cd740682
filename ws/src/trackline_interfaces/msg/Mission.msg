# Tasks, done in order.
Task[] tasks
float64 time_limit_s  # 0 for none
