# Information per square metre, in up to 128 by 128 cells.
geometry_msgs/Point[] corners  # three: the outer south-west, south-east and north-west, in the map frame
uint32 columns
float64[] values  # row by row from the south-west
