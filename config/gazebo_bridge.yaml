# For ros_gz_bridge's parameter_bridge. ROS names count from the boat's namespace.
# Every entry has one direction: a clock bridged both ways gives no clock at all.
- ros_topic_name: /clock
  gz_topic_name: /clock
  ros_type_name: rosgraph_msgs/msg/Clock
  gz_type_name: gz.msgs.Clock
  direction: GZ_TO_ROS
- ros_topic_name: gazebo/fix
  gz_topic_name: /model/lutra/navsat
  ros_type_name: sensor_msgs/msg/NavSatFix
  gz_type_name: gz.msgs.NavSat
  direction: GZ_TO_ROS
- ros_topic_name: gazebo/odometry
  gz_topic_name: /model/lutra/odometry
  ros_type_name: nav_msgs/msg/Odometry
  gz_type_name: gz.msgs.Odometry
  direction: GZ_TO_ROS
- ros_topic_name: gazebo/port_thrust
  gz_topic_name: /model/lutra/joint/port_shaft/cmd_thrust
  ros_type_name: std_msgs/msg/Float64
  gz_type_name: gz.msgs.Double
  direction: ROS_TO_GZ
- ros_topic_name: gazebo/starboard_thrust
  gz_topic_name: /model/lutra/joint/starboard_shaft/cmd_thrust
  ros_type_name: std_msgs/msg/Float64
  gz_type_name: gz.msgs.Double
  direction: ROS_TO_GZ
- ros_topic_name: gazebo/current
  gz_topic_name: /ocean_current
  ros_type_name: geometry_msgs/msg/Vector3
  gz_type_name: gz.msgs.Vector3d
  direction: ROS_TO_GZ
