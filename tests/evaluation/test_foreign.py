"""Bags of other stacks, which hold only positions."""

import math
import shutil

import numpy as np
import pytest
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer

from evaluation.voyages import evaluated
from trackline.errors import InputError
from trackline.geometry.frame import LocalFrame
from trackline.links.bags.reader import open_bag
from trackline.links.bags.writer import make, typestore
from trackline.links.ros.conversion import to_ros
from trackline.messages import Odometry
from trackline.sensors import Fix

FRAME = LocalFrame(-33.9, 179.9999)  # the line crosses the antimeridian
EPOCH_S = 1_800_000_000
LINE = "- survey: {lines: [{from: {x: 0, y: 0}, to: {x: 100, y: 0}}]}\n"


def mission(folder, tasks=LINE, origin="origin: {lat: -33.9, lon: 179.9999}\n"):
    (folder / "mission.yaml").write_text(f"version: 1\n{origin}tasks:\n{tasks}")
    return str(folder / "mission.yaml")


def eastward(until_s=60.0, hz=2.0, y=0.5):
    """Time, x, y and yaw of a boat that passes x = 0 after 5 s."""
    return [(t, 2 * t - 10, y, 0.0) for t in np.arange(0, until_s + 1e-6, 1 / hz).tolist()]


def odometry(t, x, y, yaw):
    return to_ros(make, Odometry(t, x, y, yaw, 0.0, 0.0, 0.0))


def pose(*place):
    message = odometry(*place)
    return make("geometry_msgs/msg/PoseStamped", header=message.header, pose=message.pose.pose)


def fix(t, x, y, _):
    return to_ros(make, Fix(t, *FRAME.to_geographic(x, y), 1.0))


def write(folder, topics, storage=StoragePlugin.MCAP, packing=CompressionMode.NONE, stamped=True):
    writer = Writer(folder, version=9, storage_plugin=storage)
    writer.set_compression(packing, CompressionFormat.ZSTD)
    with writer:
        for topic, (kind, places) in topics.items():
            name = kind(*places[0]).__msgtype__
            connection = writer.add_connection(topic, name, typestore=typestore())
            for t, *place in places:
                data = typestore().serialize_cdr(kind((EPOCH_S + t) * stamped, *place), name)
                writer.write(connection, EPOCH_S * 10**9 + round(t * 1e9), data)
    return folder


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (odometry, {"storage": StoragePlugin.SQLITE3, "packing": CompressionMode.MESSAGE}),
        (pose, {"packing": CompressionMode.FILE, "stamped": False}),
        (fix, {"packing": CompressionMode.STORAGE}),
    ],
)
def test_known_figures_from_each_kind_of_position(tmp_path, kind, options):
    bag = write(tmp_path / "bag", {"/usv/where": (kind, eastward())}, **options)
    summary = evaluated(bag, tmp_path / "out", mission=mission(tmp_path))
    assert (summary["outcome"], summary["status"], summary["mode"]) == ("complete", 0, "other")
    assert (summary["duration_s"], summary["distance_m"], summary["coverage"]["share"]) == (60, 120, 1)
    assert summary["cross_track"] == {"rms_m": 0.5, "max_m": 0.5}
    assert len((tmp_path / "out/track.csv").read_text().splitlines()) == 602


@pytest.mark.parametrize("hz", [1, 10])
def test_a_noisy_receiver_with_ragged_stamps_covers_its_line(tmp_path, hz):
    noise = np.random.default_rng(0).normal(0.0, (0.01, 0.2, 0.2, 0.0), (60 * hz + 1, 4))
    bag = write(tmp_path / "bag", {"/fix": (fix, (eastward(hz=hz) + noise).tolist())})
    summary = evaluated(bag, tmp_path / "out", mission=mission(tmp_path))
    assert (summary["outcome"], summary["coverage"]["share"] > 0.95) == ("complete", True)


@pytest.mark.parametrize(
    ("places", "gap"),
    [
        (eastward(30), (50, 100)),
        ([place for place in eastward() if not 20 < place[0] < 30], (30, 50)),  # a silence
        ([(t, x + 40 * (t > 20), y, yaw) for t, x, y, yaw in eastward(40)], (30, 73)),  # a jump
        ([(t, x, y, math.sin(t) * (20 < t < 9.5 * math.pi)) for t, x, y, _ in eastward()], None),  # weaving
    ],
)
def test_what_the_track_does_not_show_is_not_covered(tmp_path, places, gap):
    bag = write(tmp_path / "bag", {"/odom": (odometry, places)})
    summary = evaluated(bag, tmp_path / "out", mission=mission(tmp_path))
    assert summary["coverage"]["share"] < 0.9
    if gap is not None:
        assert (summary["outcome"], summary["status"]) == ("partial", 3)
        assert [(one["start_m"], one["end_m"]) for one in summary["gaps"]] == [pytest.approx(gap, abs=0.3)]


@pytest.mark.parametrize(
    ("more", "detail"),
    [
        ("- goto: {x: 108, y: 0}\n- hold: {duration_s: 2}\n", "the track shows every task done"),
        ("- goto: {x: 108, y: 0}\n- goto: {x: 0, y: 0}\n", "the track does not show task 3 done"),
        ("- hold: {duration_s: 20, x: 50, y: 0}\n", "the track does not show task 2 done"),
        (LINE, "the track leaves gaps"),
    ],
)
def test_every_task_has_to_be_seen(tmp_path, more, detail):
    bag = write(tmp_path / "bag", {"/odom": (odometry, eastward())})
    assert evaluated(bag, tmp_path / "out", mission=mission(tmp_path, LINE + more))["detail"] == detail


def test_the_choice_of_topic_is_told_and_can_be_changed(tmp_path):
    topics = {"/goal": (pose, eastward(1)), "/odom": (odometry, eastward(y=1.0)), "/gps": (fix, eastward())}
    bag, out, placed = write(tmp_path / "bag", topics), tmp_path / "out", mission(tmp_path)

    def error_m(**options):
        return evaluated(bag, out, **options)["cross_track"]["rms_m"]

    assert (
        "that of /gps; --topic can choose /odom, /goal" in evaluated(bag, out, mission=placed)["warnings"][0]
    )
    assert error_m(mission=placed, topic="odom") == 1.0
    south = "{},{}".format(*FRAME.to_geographic(0.0, -0.75))
    assert error_m(mission=placed, origin=south) == 0.25
    with pytest.raises(InputError, match="no positions on /pose; --topic can choose /gps, /odom, /goal"):
        error_m(mission=placed, topic="/pose")
    with pytest.raises(InputError, match="give what was to be sailed with --mission"):
        error_m()
    in_metres = mission(tmp_path, origin="")
    assert error_m(mission=in_metres) == 1.0
    assert error_m(mission=in_metres, origin=south) == 1.25
    with pytest.raises(InputError, match="more than 200 km from the mission"):
        error_m(mission=in_metres, topic="/gps")


def test_a_split_bag_is_read_in_order_and_a_lost_part_is_named(tmp_path):
    (bag := tmp_path / "bag").mkdir()
    for part, places in ((9, eastward()[:40]), (10, eastward()[40:])):
        source = write(tmp_path / f"bag_{part}", {"/odom": (odometry, places)})
        shutil.copy(source / f"bag_{part}.mcap", bag)
    with open_bag(bag) as opened:
        (stream,) = opened.counts
        assert [x for _, _, x in opened.read({0: (stream, lambda m: m.pose.pose.position.x)})] == [
            *range(-10, 111)
        ]
    (bag / "bag_10.mcap").unlink()
    (bag / "metadata.yaml").write_text(
        "rosbag2_bagfile_information: {relative_file_paths: [bag_9.mcap, bag_10.mcap]}"
    )
    summary = evaluated(bag, tmp_path / "out", mission=mission(tmp_path))
    assert (summary["outcome"], summary["warnings"][1]) == (
        "aborted",
        "the bag's file bag_10.mcap is missing",
    )


@pytest.mark.parametrize("storage", [StoragePlugin.MCAP, StoragePlugin.SQLITE3])
def test_half_a_file_gives_about_half_its_messages(tmp_path, storage):
    """The one is a single chunk; the other is large enough to have lost the upper pages of its table."""
    count = 600 if storage == StoragePlugin.MCAP else 3000
    bag = write(tmp_path / "bag", {"/odom": (odometry, eastward(count / 10, hz=10))}, storage)
    (file,) = bag.glob("bag.*")
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    with open_bag(file) as opened:
        assert (opened.counts.total(), opened.is_whole) == (pytest.approx(count / 2, rel=0.05), False)
