# Gather the most information on a limited run. Give one of hotspots, raster and current_variance.
float64 budget_m
float64 radius_m  # water this near the track is sampled
Hotspot[] hotspots
Raster[<=1] raster
bool current_variance  # sample where the current is least known; needs an area
geometry_msgs/Point[] area  # an outline; only water inside it counts. Empty for anywhere.
