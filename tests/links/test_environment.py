import pytest

from trackline.errors import InputError
from trackline.launching.environment import executables, isolated


def test_runs_side_by_side_get_domains_of_their_own(monkeypatch):
    with isolated({}) as first:
        # Leave the second run no other choice.
        monkeypatch.setattr("trackline.launching.environment._DOMAINS", [int(first["ROS_DOMAIN_ID"])])
        with pytest.raises(InputError, match="in use"), isolated({}):
            pass


def test_a_users_domain_is_kept_but_nothing_leaves_the_machine():
    users = {"ROS_DOMAIN_ID": "7", "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "ROS_STATIC_PEERS": "localhost"}
    with isolated(users) as environment:
        assert environment == {"ROS_DOMAIN_ID": "7", "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}


def test_missing_nodes_are_explained(tmp_path):
    with pytest.raises(InputError, match="run `make`"):
        executables({"AMENT_PREFIX_PATH": str(tmp_path)})
