"""What joins the core to boats, instruments, bags, ROS 2 and RViz. None of it imports ROS."""
