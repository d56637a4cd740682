<?xml version="1.0"?>
<package format="3">
  <name>trackline</name>
  <version>0.1.0</version>
  <description>Autonomy for survey and monitoring boats, with no ROS import</description>
  <maintainer email="maintainers@users.noreply.trackline.example">Trackline maintainers</maintainer>
  <license>Apache-2.0</license>

  <!-- The other libraries that pyproject.toml lists come from pip: see docs/install.md. -->
  <exec_depend>python3-netcdf4</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pyproj</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>python3-sklearn</exec_depend>
  <exec_depend>python3-xarray</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
