"""rclpy and the bag writer mean the same by the same bytes."""

import json
from pathlib import Path

import pytest
from ament_index_python import get_package_share_directory
from rclpy.serialization import deserialize_message, serialize_message
from trackline_interfaces.action import RunMission

from links.samples import MISSIONS, RECORDS, assert_same
from trackline.launching.environment import workspace_environment
from trackline.links.bags import writer as bag
from trackline.links.ros.conversion import from_ros, ros_type, to_ros
from trackline.tasks.mission import Mission
from trackline_ros.host import make


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: type(record).__name__)
def test_each_reads_what_the_other_writes(record):
    kind, store, message = type(record), bag.typestore(), to_ros(make, record)
    from_rclpy = store.deserialize_cdr(serialize_message(message), ros_type(kind))
    assert_same(from_ros(kind, from_rclpy), record)
    data = bytes(store.serialize_cdr(to_ros(bag.make, record), ros_type(kind)))
    assert_same(from_ros(kind, deserialize_message(data, type(message))), record)


@pytest.mark.parametrize("mission", MISSIONS)
def test_a_mission_survives_rclpy(mission):
    data = serialize_message(RunMission.Goal(**mission.goal_fields(make)))
    assert Mission.from_ros(deserialize_message(data, RunMission.Goal)) == mission


def test_bags_carry_the_type_hashes_that_ros_computes(monkeypatch):
    monkeypatch.setenv("AMENT_PREFIX_PATH", workspace_environment()["AMENT_PREFIX_PATH"])
    folder = Path(get_package_share_directory("trackline_interfaces")) / "msg"
    hashes = [json.loads(path.read_text())["type_hashes"][0] for path in folder.glob("*.json")]
    assert len(hashes) >= 20
    for entry in hashes:
        assert bag.typestore().hash_rihs01(entry["type_name"]) == entry["hash_string"]
