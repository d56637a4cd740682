from pathlib import Path

import pytest

from trackline.cli.train import new_policy_file


@pytest.mark.parametrize("policy", ["waypoint", "stopping"])
def test_a_bundled_policy_is_never_trained_over(trackline_cli, policy):
    status, _, errors = trackline_cli("train", policy, "--vessel", "lutra")
    assert (status, "give --out" in errors) == (2, True)
    assert "absent.yaml does not exist" in trackline_cli("train", policy, "--vessel", "absent.yaml")[2]
    assert "--vessel names no file" in trackline_cli("train", policy, "--vessel", "")[2]


def test_a_policy_goes_beside_its_vessel(write):
    vessel = write("boat.2.yaml", "")
    assert new_policy_file(None, str(vessel), ".stopping.json") == Path(vessel.parent, "boat.2.stopping.json")
