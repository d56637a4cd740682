# From the top folder: docker build --file docker/Dockerfile --target trackline --tag trackline .
FROM ros:jazzy AS trackline

RUN apt-get update \
    && apt-get install --yes --no-install-recommends g++ make python3-dev python3-numpy python3-venv \
    && rm -rf /var/lib/apt/lists/*

ENV XDG_CACHE_HOME=/opt/trackline/.cache
WORKDIR /opt/trackline
COPY LICENSE Makefile pyproject.toml ./
COPY config config
COPY launch launch
COPY sim_worlds sim_worlds
COPY ws ws
# Where ROS 2 cannot be had, make carries on without it; an image must not.
RUN . /opt/ros/jazzy/setup.sh && PIP_NO_CACHE_DIR=1 make setup && test -e .venv/workspace-built

COPY docker/entrypoint.sh /entrypoint.sh
WORKDIR /data
ENTRYPOINT ["bash", "/entrypoint.sh"]
CMD ["trackline", "--help"]

FROM trackline AS gazebo

RUN apt-get update \
    && apt-get install --yes --no-install-recommends ros-jazzy-ros-gz-bridge ros-jazzy-ros-gz-sim \
    && rm -rf /var/lib/apt/lists/*
