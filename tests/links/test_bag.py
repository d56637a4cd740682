import os
from types import SimpleNamespace

import pytest
from rosbags.highlevel import AnyReader
from rosbags.interfaces import QosDurability

from links.samples import ON_TOPICS, RECORDS, assert_same
from trackline import sensors, topics
from trackline.links.bags.layout import Decoder
from trackline.links.bags.mcap import McapFile
from trackline.links.bags.writer import BagWriter, make, typestore
from trackline.links.ros.conversion import from_ros, ros_type, to_ros
from trackline.messages import Event, Severity


def test_every_topic_reads_back_from_the_bags_own_definitions(tmp_path):
    with BagWriter(tmp_path / "bag", "/boat") as bag:
        for topic in topics.RECORDED:
            bag.record(topic, ON_TOPICS[topic])
    with AnyReader([tmp_path / "bag"]) as reader:
        assert reader.message_count == len(topics.RECORDED)
        for connection, time_ns, data in reader.messages():
            topic = topics.RECORDED[topics.RECORDED.index(connection.topic.removeprefix("/boat/"))]
            message = reader.deserialize(data, connection.msgtype)
            assert_same(from_ros(topic.kind, message), ON_TOPICS[topic])
            assert time_ns == 5_100_000_000  # the plan too, though it starts later
        offered = reader.topics["/boat/mission/status"].connections[0].ext.offered_qos_profiles
        assert offered[0].durability == QosDurability.TRANSIENT_LOCAL
    assert (tmp_path / "bag" / "bag.mcap").read_bytes().startswith(b"\x89MCAP")


def test_the_bag_is_closed_when_a_run_is_interrupted(tmp_path):
    with pytest.raises(KeyboardInterrupt), BagWriter(tmp_path / "bag") as bag:
        bag.record(sensors.FIX, ON_TOPICS[sensors.FIX])
        raise KeyboardInterrupt
    with AnyReader([tmp_path / "bag"]) as reader:
        assert reader.topics["/fix"].msgcount == 1


def test_nothing_waits_two_seconds_to_reach_the_disk(tmp_path, monkeypatch):
    wall_s, on_disk, file = 0.0, b"", tmp_path / "bag" / "bag.mcap"

    def fsync(descriptor):
        nonlocal on_disk
        if os.path.samestat(os.fstat(descriptor), file.stat()):
            on_disk = file.read_bytes()

    monkeypatch.setattr("trackline.links.bags.writer.time", SimpleNamespace(monotonic=lambda: wall_s))
    monkeypatch.setattr(os, "fsync", fsync)
    with BagWriter(tmp_path / "bag") as bag:
        for poll in range(40):  # as the recorder does; the messages stop half way
            wall_s = poll / 4
            if poll < 20:
                bag.record(sensors.FIX, ON_TOPICS[sensors.FIX], wall_s)
            bag.flush_if_due()
            (tmp_path / "left.mcap").write_bytes(on_disk)
            assert McapFile(tmp_path / "left.mcap").counts.total() >= min(poll - 6, 20)


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: type(record).__name__)
def test_the_quick_way_decodes_what_rosbags_does(record):
    name = ros_type(type(record))
    decode, data = Decoder(typestore(), name), bytes(typestore().serialize_cdr(to_ros(make, record), name))
    slow, quick = (from_ros(type(record), decode(data)) for _ in range(2))
    assert_same(quick, slow)


def test_messages_of_one_size_may_differ_in_layout_or_byte_order():
    decode = Decoder(typestore(), name := ros_type(Event))
    for code, text, little in [("a", "bcdefgh", True), ("abcde", "fgh", True), ("é", "1234567", False)] * 2:
        event = Event(1.5, Severity.INFO, code, text)
        data = bytes(typestore().serialize_cdr(to_ros(make, event), name, little_endian=little))
        assert (len(data), from_ros(Event, decode(data))) == (52, event)
