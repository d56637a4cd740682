# A Gaussian bell of information, in the map frame.
float64 x
float64 y
float64 sigma_m
float64 peak 1.0  # per square metre
