"""The drivers' options, and the nodes that a boat is given for them."""

from dataclasses import fields
from pathlib import Path

import pytest

from trackline.errors import InputError
from trackline.launching.boat import beside_nmea, boat_nodes
from trackline.links.ardupilot.options import MavlinkOptions, MavrosOptions
from trackline.links.driver.options import read_options
from trackline.links.lutra.options import LutraOptions
from trackline.links.nmea.options import NmeaOptions


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "parameter connection is required"),
        *(
            ({"connection": text}, "expected a device's path")
            for text in ("", "udp:a:1", "tcp:a", "tcp:a..b:1", "tcp:a:70000")
        ),
        ({"connection": "port", "system_id": "255"}, "system_id: Input should be less than or equal to 254"),
        ({"connection": "port", "lead_s": "nan"}, "lead_s"),
        ({"connection": "port", "sytem_id": 2}, "did you mean system_id"),
    ],
)
def test_bad_options_are_named(given, message):
    with pytest.raises(InputError, match=message):
        read_options(MavlinkOptions, given)


def test_a_boat_has_no_operator_and_one_source_of_each_reading(tmp_path):
    options = read_options(LutraOptions, {"port": "board", "reverse_m1": "true", "world": "pond"})
    drivers = beside_nmea("lutra", options, NmeaOptions(source="receiver", supply="fix ais"))
    nodes = {node.name: node.parameters for node in boat_nodes("pond", tmp_path, drivers, {})}
    assert set(nodes) == {
        "lutra",
        "nmea",
        "navigation",
        "planner",
        "controller",
        "helm",
        "executive",
        "advisers",
        "recorder",
    }
    assert [nodes["lutra"][name] for name in ("reverse_m1", "use_gps", "use_compass")] == [True, False, True]


@pytest.mark.parametrize("kind", [LutraOptions, MavlinkOptions, MavrosOptions])
def test_every_option_is_documented(kind):
    page = (Path(__file__).parents[2] / "docs" / "boats.md").read_text(encoding="utf-8")
    assert [field.name for field in fields(kind) if f"`{field.name}`" not in page] == []
