# Name one service: docker compose --file docker/compose.yaml up sim
# Each has a profile, so that none starts unasked, and the simulators have no network, so no boat hears them.
name: trackline

x-common: &common
  build: {context: .., dockerfile: docker/Dockerfile, target: trackline}
  image: trackline
  network_mode: none
  volumes: ["${TRACKLINE_DATA:-../runs}:/data"]
  # Ctrl-C's signal, and time to stop the motors and write the run folder.
  stop_signal: SIGINT
  stop_grace_period: 610s

services:
  sim:
    <<: *common
    profiles: [sim]
    command: [ros2, launch, trackline_bringup, sim.launch.py, "world:=${WORLD:-harbour}", "out:=sim"]

  gazebo:
    <<: *common
    profiles: [gazebo]
    build: {context: .., dockerfile: docker/Dockerfile, target: gazebo}
    image: trackline-gazebo
    command: [ros2, launch, trackline_bringup, gazebo.launch.py, "gui:=false", "out:=gazebo"]

  boat:
    <<: *common
    profiles: [boat]
    restart: unless-stopped
    # The host's network, for an autopilot or instruments on it. ROS 2 still keeps to this machine.
    network_mode: host
    ipc: host
    # Not `devices`, which would lose a port for good once it was unplugged.
    volumes: ["${TRACKLINE_DATA:-../runs}:/data", "/dev:/host/dev"]
    device_cgroup_rules: ["c 166:* rw", "c 188:* rw"]  # ttyACM and ttyUSB
    command:
      - ros2
      - launch
      - trackline_bringup
      - ${DRIVER:-lutra}.launch.py
      - ${LINK:-port:=/host/dev/ttyACM0}
      - world:=${WORLD:-site.yaml}
      - out:=boat
