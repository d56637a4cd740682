<?xml version="1.0"?>
<package format="3">
  <name>trackline_bringup</name>
  <version>0.1.0</version>
  <description>Trackline's launch files, configuration and example worlds</description>
  <maintainer email="maintainers@users.noreply.trackline.example">Trackline maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>

  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>trackline</exec_depend>
  <exec_depend>trackline_ros</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
