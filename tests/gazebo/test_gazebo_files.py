"""The Gazebo model, world and bridge, against each other and the vessel file."""

import math
import os
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from gazebo.files import BRIDGE, FOLDER
from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.formats.vessel_file import load_vessel
from trackline.links import gazebo

MODEL_FILE = FOLDER / "models" / "lutra" / "model.sdf"
MODEL, WORLD = (
    ElementTree.parse(MODEL_FILE).find("model"),
    ElementTree.parse(FOLDER / "lake.sdf").find("world"),
)
SCENARIO = load_scenario(FOLDER / "lake.yaml")
VESSEL = SCENARIO.site.vessel
GRAVITY = 9.8


def numbers(element, path):
    return np.array(element.findtext(path, "0 0 0").split(), float)


def number(element, path):
    return float(element.findtext(path))


def plugins(parent, name):
    return parent.findall(f"plugin[@name='gz::sim::systems::{name}']")


def masses():
    """Each link's mass, its centre, and its inertia about the model's origin."""
    for link in MODEL.findall("link"):
        mass, centre = (
            number(link, "inertial/mass"),
            numbers(link, "pose")[:3] + numbers(link, "inertial/pose")[:3],
        )
        own = np.array([number(link, f"inertial/inertia/i{axis}{axis}") for axis in "xyz"])
        yield mass, centre, own + mass * (centre @ centre - centre**2)


def buoyancy(heave=0.0, roll=0.0, pitch=0.0):
    """Upward force, and moments in roll and pitch, with each box cut by a level plane as Gazebo does."""
    density, wrench = number(plugins(WORLD, "Buoyancy")[0], "graded_buoyancy/default_density"), np.zeros(3)
    for box in MODEL.findall("link[@name='hull']/collision"):
        (x, y, z), (length, width, height) = numbers(box, "pose")[:3], numbers(box, "geometry/box/size")
        wet = np.clip(height / 2 - (z + heave + roll * y - pitch * x), 0, height)
        below = z - height / 2 + wet / 2
        wrench += (
            density * GRAVITY * length * width * wet * np.array([1, y - roll * below, -x - pitch * below])
        )
    return wrench


@pytest.mark.skipif(shutil.which("ign") is None, reason="needs `ign sdf` (ignition-tools, libsdformat-dev)")
@pytest.mark.parametrize("path", [MODEL_FILE, FOLDER / "lake.sdf"], ids=["model", "world"])
def test_the_sdf_validates(path):
    environment = os.environ | {"SDF_PATH": str(FOLDER / "models")}
    checked = subprocess.run(
        ["ign", "sdf", "-k", path], env=environment, capture_output=True, text=True, check=False
    )
    assert checked.stdout.strip() == "Valid."
    assert "Warning" not in checked.stderr and "Error" not in checked.stderr


def test_the_boat_floats_level_where_it_is_put():
    mass = sum(mass for mass, _, _ in masses())
    centre = sum(mass * centre for mass, centre, _ in masses()) / mass
    assert buoyancy() == pytest.approx([mass * GRAVITY, 0, 0], abs=1e-6)
    assert centre[:2] == pytest.approx([0, 0], abs=1e-4)
    assert buoyancy(heave=-1)[0] > 3 * mass * GRAVITY  # freeboard to spare


def test_it_rights_itself_and_settles_within_the_physics_step():
    (drag,) = plugins(MODEL, "Hydrodynamics")
    inertias = [VESSEL.mass_kg, *sum(inertia for _, _, inertia in masses())[:2]]
    step_s = number(WORLD, "physics/max_step_size")
    for axis, (inertia, term) in enumerate(zip(inertias, ("zW", "kP", "mQ"), strict=True)):
        stiffness = (buoyancy() - buoyancy(*0.001 * np.eye(3)[axis]))[axis] / 0.001
        assert stiffness > 0
        assert 0.4 < -number(drag, term) / (2 * math.sqrt(stiffness * inertia)) < 1
        assert step_s * max(math.sqrt(stiffness / inertia), -number(drag, term) / inertia) < 0.2


def test_the_model_is_the_vessel_files_boat():
    drive, (drag,) = VESSEL.drive, plugins(MODEL, "Hydrodynamics")
    assert sum(mass for mass, _, _ in masses()) == pytest.approx(VESSEL.mass_kg)
    assert sum(inertia[2] for _, _, inertia in masses()) == pytest.approx(drive.yaw_inertia_kgm2, rel=0.01)
    terms = [-number(drag, term) for term in ("xU", "xUabsU", "yV", "yVabsV", "nR", "nRabsR")]
    assert terms == [*drive.surge_drag, *drive.sway_drag, *drive.yaw_drag]
    boxes = MODEL.findall("link/collision")
    reach = np.max([abs(numbers(b, "pose")[:3]) + numbers(b, "geometry/box/size") / 2 for b in boxes], axis=0)
    assert 2 * reach[:2] == pytest.approx([VESSEL.length_m, VESSEL.beam_m])


@pytest.mark.parametrize(("topic", "side"), [(gazebo.PORT_THRUST, 1), (gazebo.STARBOARD_THRUST, -1)])
def test_each_thrust_topic_pushes_ahead_on_its_own_side(topic, side):
    name, drive = WORLD.findtext("include/name"), VESSEL.drive
    (thruster,) = [
        plugin
        for plugin in plugins(MODEL, "Thruster")
        if BRIDGE[topic]["gz_topic_name"] == f"/model/{name}/joint/{plugin.findtext('joint_name')}/cmd_thrust"
    ]
    joint = MODEL.find(f"joint[@name='{thruster.findtext('joint_name')}']")
    pose = numbers(MODEL.find(f"link[@name='{joint.findtext('child')}']"), "pose")
    assert (pose[1], *pose[3:], *numbers(joint, "axis/xyz")) == (side * drive.spacing_m / 2, 0, 0, 0, 1, 0, 0)
    limits = number(thruster, "max_thrust_cmd"), number(thruster, "min_thrust_cmd")
    assert limits == pytest.approx((drive.max_thrust_n, -drive.astern_share * drive.max_thrust_n))


def test_the_bridge_joins_the_models_topics_to_the_nodes():
    routes = {ros: (entry["gz_topic_name"], entry["direction"]) for ros, entry in BRIDGE.items()}
    assert routes.pop(gazebo.PORT_THRUST)[1] == routes.pop(gazebo.STARBOARD_THRUST)[1] == "ROS_TO_GZ"
    assert routes == {
        "/clock": ("/clock", "GZ_TO_ROS"),
        gazebo.FIX: (MODEL.findtext("link/sensor[@type='navsat']/topic"), "GZ_TO_ROS"),
        gazebo.ODOMETRY: (plugins(MODEL, "OdometryPublisher")[0].findtext("odom_topic"), "GZ_TO_ROS"),
        gazebo.CURRENT: ("/ocean_current", "ROS_TO_GZ"),
    }
    assert plugins(MODEL, "Hydrodynamics")[0].find("namespace") is None  # which would rename the last


def test_both_worlds_have_one_origin_and_start():
    frame, start, place = SCENARIO.site.frame, SCENARIO.conditions, WORLD.find("spherical_coordinates")
    origin = [number(place, f"{name}_deg") for name in ("latitude", "longitude", "heading")]
    assert origin == [frame.latitude_deg, frame.longitude_deg, 0]
    assert numbers(WORLD, "include/pose") == pytest.approx([start.x, start.y, 0, 0, 0, start.yaw], abs=1e-4)
    (floating,) = plugins(WORLD, "Buoyancy")
    assert floating[0].tag == "graded_buoyancy"
    assert floating.findtext("enable") == f"{WORLD.findtext('include/name')}::hull"
    assert plugins(WORLD, "NavSat")


def test_a_boat_with_a_rudder_is_refused():
    with pytest.raises(InputError, match="cworker4 has a rudder"):
        gazebo.twin_drive_of(load_vessel("cworker4")[0])
