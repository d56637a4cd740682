#!/bin/sh
# Builds the ROS 2 packages into .venv and touches the file named by $1. `make` runs it from the top folder.
set -eu

stamp=$1
venv=$PWD/.venv
log=$venv/workspace.log
PATH=$venv/bin:$PATH
rm -f "$stamp"

unavailable() {
    echo "ROS 2 cannot be had here: $1."
    exit 0
}

install_wheels() {
    [ "$venv/wheels-installed" -nt ws/requirements-ros.txt ] && return
    echo "Installing ROS 2 Jazzy from wheels."
    python -m pip install --constraint ws/constraints.txt --requirement ws/requirements-ros.txt >"$log" 2>&1 ||
        unavailable "its wheels did not install (they need x86-64 Linux; see $log)"
    # These files name include folders on the machine that built the wheels.
    sed -i 's/\(INTERFACE_INCLUDE_DIRECTORIES\) ".*"/\1 ""/' "$venv"/share/*/cmake/*__rosidl_generator_pyExport.cmake
    touch "$venv/wheels-installed"
}

# The core is left out because pip has installed it.
build() {
    python -m colcon --log-base "$venv/colcon/log" build \
        --base-paths ws/src --build-base "$venv/colcon/build" --install-base "$venv" \
        --merge-install --symlink-install --executor sequential --packages-ignore trackline \
        --cmake-args -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
        -DBUILD_TESTING=OFF "-DPython3_EXECUTABLE=$venv/bin/python" --no-warn-unused-cli
}

command -v "${CXX:-c++}" >/dev/null || unavailable "there is no C++ compiler to build the interfaces with"
[ -e "$(python -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" ] ||
    unavailable "Python's header files are missing (python3-dev on Debian and Ubuntu)"

if [ -n "${ROS_DISTRO:-}" ]; then
    python -c 'import rclpy' 2>"$log" || unavailable "this Python cannot import the sourced rclpy (see $log)"
    python -c 'import colcon_ros' 2>"$log" || unavailable "colcon is missing (python3-colcon-common-extensions)"
else
    install_wheels
    export AMENT_PREFIX_PATH="$venv" CMAKE_PREFIX_PATH="$venv"
fi

echo "Building the ROS 2 workspace."
if ! build >"$log" 2>&1; then
    tail -n 40 "$log" >&2
    echo "The workspace did not build; the whole log is $log" >&2
    exit 1
fi
# `ros2 launch` runs under the system's Python, which does not follow pip's links to the sources.
for shell in sh bash zsh; do
    [ ! -e "$venv/setup.$shell" ] ||
        echo "export PYTHONPATH=\"$PWD/ws/src/trackline:$PWD/ws/src/trackline_ros:\${PYTHONPATH:-}\"" >>"$venv/setup.$shell"
done
touch "$stamp"
