"""What can be checked of the image and its services without building them."""

import re
import subprocess
from pathlib import Path

import pytest
import yaml

TOP = Path(__file__).parents[2]
DOCKERFILE = (TOP / "docker" / "Dockerfile").read_text()
SERVICES = yaml.safe_load((TOP / "docker" / "compose.yaml").read_text())["services"]


def test_the_image_copies_what_exists_and_what_make_needs():
    copied = {source for row in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.M) for source in row.split()}
    assert all((TOP / source).exists() for source in copied)
    assert copied >= {"Makefile", "pyproject.toml", "ws", "launch", "config", "sim_worlds"}
    assert re.search(r"test -e (\S+)", DOCKERFILE)[1] in (TOP / "Makefile").read_text()


def test_the_entry_point_is_valid_shell():
    assert subprocess.run(["bash", "-n", TOP / "docker" / "entrypoint.sh"], check=False).returncode == 0


@pytest.mark.parametrize("name", ["sim", "gazebo", "boat"])
def test_each_service_builds_a_stage_and_starts_a_launch_file(name):
    service = SERVICES[name]
    launch_file = re.sub(r"\$\{\w+:-(.*)\}", r"\1", service["command"][3])
    assert (TOP / "launch" / launch_file).is_file()
    assert f" AS {service['build']['target']}\n" in DOCKERFILE
    assert service["profiles"] == [name]
    assert (service["network_mode"] == "host") == (name == "boat")  # a simulated helm never reaches a boat
