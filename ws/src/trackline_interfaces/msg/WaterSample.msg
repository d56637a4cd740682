# One reading of a water sensor. Where it was taken is the odometry at its stamp.
string DEPTH="depth_m"  # below the transducer
string TEMPERATURE="temperature_c"
string CONDUCTIVITY="conductivity_us_per_cm"
string DISSOLVED_OXYGEN="dissolved_oxygen_mg_per_l"
string PH="ph"
string SPEED="speed_mps"  # of the boat through the water, along its bow

std_msgs/Header header
string sensor  # tells apart two that measure the same thing
string quantity
float64 value
