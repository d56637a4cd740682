"""A stored bag opens in every later release."""

import inspect
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from links.samples import MISSIONS, ON_TOPICS, assert_same
from safety.rig import box
from trackline import topics
from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.links.bags.reader import read_bag
from trackline.links.bags.setup import Setup, read_setup, setup_text
from trackline.links.bags.writer import make, typestore
from trackline.links.ros.conversion import OURS, ros_type, to_ros
from trackline.settings import Settings
from trackline.tasks.mission import Mission, Orders
from trackline.tasks.transit import Transit
from trackline.world.currents.field import current_field
from trackline.world.currents.flow import Eddy, Flow, Gridded

WORLDS = sorted((Path(__file__).parents[2] / "sim_worlds").glob("*.yaml"))


def read_back(folder, records, change):
    """Written by a release whose fields were `change(name of the type, today's fields)`."""
    old = get_typestore(Stores.EMPTY)
    old.register({name: ([], change(name, fields)) for name, (_, fields) in typestore().fielddefs.items()})
    with Writer(folder, version=8, storage_plugin=StoragePlugin.MCAP) as writer:
        for topic, record in records.items():
            message, name = to_ros(make, record), ros_type(type(record))
            message.gone = "a field that today's message lacks"
            writer.write(
                writer.add_connection(f"/{topic}", name, typestore=old), 0, old.serialize_cdr(message, name)
            )
    return {topic: message for topic, _, message in read_bag(folder, list(topics.RECORDED), pytest.fail)}


def test_fields_that_a_bag_lacks_take_their_defaults(tmp_path):
    ours = {topic: record for topic, record in ON_TOPICS.items() if ros_type(type(record)).startswith(OURS)}
    defaults = {
        ros_type(type(record)): {
            name: field.default
            for name, field in inspect.signature(type(record)).parameters.items()
            if field.default is not field.empty
        }
        for record in ours.values()
    }
    gone = ("gone", dict(typestore().fielddefs[OURS + "Event"][1])["text"])

    def older(name, fields):
        return [gone, *(f for f in fields if f[0] not in defaults[name])] if name in defaults else fields

    read = read_back(tmp_path / "bag", ours, older)
    assert read.keys() == ours.keys()
    for topic, record in ours.items():
        assert_same(read[topic], replace(record, **defaults[ros_type(type(record))]))


def test_so_do_those_of_a_task(tmp_path):
    orders = {topics.ORDERS: Orders(1.0, Mission((Transit(3.0, 4.0, 2.0, 600.0),)))}
    first = ("kind", "point", "radius_m")
    read = read_back(
        tmp_path / "bag",
        orders,
        lambda name, fields: [f for f in fields if name != OURS + "Task" or f[0] in first],
    )
    assert read[topics.ORDERS].mission == Mission((Transit(3.0, 4.0, 2.0),))


def assert_alike(got, expected, where="setup"):
    """Down to every attribute, so that nothing a record holds can be left out of the bag unnoticed."""
    if isinstance(expected, np.ndarray):
        assert (got.dtype, got.shape, got.tobytes()) == (
            expected.dtype,
            expected.shape,
            expected.tobytes(),
        ), where
    elif isinstance(expected, tuple):
        assert (type(got), len(got)) == (type(expected), len(expected)), where
        for pair in zip(got, expected, strict=True):
            assert_alike(*pair, where)
    elif type(expected).__module__.startswith("trackline.") and not isinstance(expected, str):
        assert type(got) is type(expected), where
        for name in vars(got):
            assert_alike(getattr(got, name), getattr(expected, name), f"{where}.{name}")
    else:
        assert got == expected or repr(got) == repr(expected), where


@pytest.mark.parametrize("path", WORLDS, ids=lambda path: path.stem)
def test_a_world_comes_back_from_its_setup(path):
    setup = Setup(load_scenario(path), "lockstep", 3)
    assert_alike(read_setup(setup_text(setup)), setup)


@pytest.mark.parametrize("mission", MISSIONS)
def test_so_do_a_fence_a_forecast_and_every_task(logged, mission):
    scenario, fence = logged(until=0).scenario, box(0, 0, 9, 9)
    field = current_field(np.random.default_rng(0).normal(size=(2, 3, 4, 2)), [0, 60], 1, 2, 50)
    forecast = Flow(0.1, eddies=(Eddy(1.0, 2.0, 3.0, 4.0),), grid=Gridded(field, fence.outline, np.inf))
    site = replace(scenario.site, fence=fence, forecast=forecast, home=(1.0, 2.0))
    setup = Setup(replace(scenario, site=site, mission=mission), "ros", None)
    assert_alike(read_setup(setup_text(setup)), setup)


@pytest.fixture
def stored(logged):
    return json.loads(setup_text(Setup(logged(until=0).scenario, "ros", None)))


def test_settings_that_a_setup_lacks_take_their_defaults(stored):
    stored["world"]["site"]["settings"] = {"survey.max_gap_m": 9}
    expected = Settings().updated({"survey.max_gap_m": 9})
    assert read_setup(json.dumps(stored)).scenario.site.settings == expected


def test_a_newer_setup_is_refused_by_its_version(stored):
    with pytest.raises(InputError, match="version 3, so it needs a later release"):
        read_setup(json.dumps(stored | {"version": 3}))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda site: site.pop("forecast"), "world.site.forecast: this key is missing"),
        (lambda site: site.update(tide=1), "world.site.tide: this key is not known"),
        (lambda site: site.update(origin=None), "world.site.origin: None is of the wrong type"),
        (lambda site: site.update(home=[1, "2"]), "world.site.home.1: '2' is of the wrong type"),
        (lambda site: site.update(home=[1]), "world.site.home: it has 1 values, not 2"),
        (lambda site: site["settings"].update({"a.b": 1}), "world.site.settings: unknown setting 'a.b'"),
        (lambda site: site["vessel"].pop("beam_m"), "world.site.vessel: .*beam_m"),
        (lambda site: site["waypoint_policy"]["table"].update(dtype="|O"), "table: it is not an array of"),
    ],
)
def test_damage_to_a_setup_is_named(stored, damage, cause):
    damage(stored["world"]["site"])
    with pytest.raises(InputError, match=cause):
        read_setup(json.dumps(stored))
