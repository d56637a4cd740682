# A Gaussian process on the forecast's error, which gives mean and variance anywhere. docs/transits.md has its kernel.
std_msgs/Header header
float64 epoch_s  # what the clock reads at the forecast's time zero
float64 broad_variance  # (m/s)^2, of the part that is the same everywhere
float64 local_variance  # of the part that changes over length_m
float64 length_m
float64 noise_variance  # added to each sample's own
float64 memory_s
CurrentSample[] samples
