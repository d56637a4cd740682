cmake_minimum_required(VERSION 3.20)
project(trackline_interfaces)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)

set(dependencies builtin_interfaces geometry_msgs nav_msgs std_msgs)
foreach(dependency ${dependencies})
  find_package(${dependency} REQUIRED)
endforeach()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${dependencies})

# `make` compiles each library as one file, in a third of the time. These generated sources clash when joined.
if(CMAKE_UNITY_BUILD)
  get_target_property(sources ${PROJECT_NAME}__rosidl_generator_c SOURCES)
  list(FILTER sources INCLUDE REGEX "__description\\.c$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set(introspection ${PROJECT_NAME}__rosidl_typesupport_introspection_cpp)
  set_target_properties(${introspection} PROPERTIES UNITY_BUILD OFF)
  target_precompile_headers(${introspection} PRIVATE <algorithm> <array> <memory> <stdexcept> <string> <vector>)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
