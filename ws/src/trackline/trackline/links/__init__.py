"""Wire formats and the shape of the ROS 2 graph, with no ROS import."""
