"""The core's records as ROS messages, and the topics that carry them."""
