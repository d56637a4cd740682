cmake_minimum_required(VERSION 3.20)
project(trackline_bringup NONE)

find_package(ament_cmake REQUIRED)

# The real path, so that this package can be linked into another workspace.
file(REAL_PATH "${CMAKE_CURRENT_SOURCE_DIR}" here)
get_filename_component(top "${here}/../../.." ABSOLUTE)
install(
  DIRECTORY "${top}/launch" "${top}/config" "${top}/sim_worlds"
  DESTINATION share/${PROJECT_NAME}
  PATTERN "__pycache__" EXCLUDE
)

ament_package()
