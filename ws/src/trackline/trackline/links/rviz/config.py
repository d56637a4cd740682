"""RViz's saved configuration, widened to show more than one boat."""

import re
from collections.abc import Sequence
from typing import Any

import yaml

from trackline.errors import InputError
from trackline.links.rviz.layers import CHART

_NAMESPACE = re.compile(r"(/[A-Za-z_]\w*)+", re.ASCII)


def with_other_boats(saved: str, namespaces: Sequence[str]) -> str:
    """Each gets a group of displays. The chart and the goal tool stay those of RViz's own namespace."""
    config = yaml.safe_load(saved)
    displays = config["Visualization Manager"]["Displays"]
    own = [display for display in displays if display["Topic"]["Value"] != CHART]
    displays += [_group(own, "/" + namespace.strip("/")) for namespace in namespaces]
    return yaml.safe_dump(config, sort_keys=False)


def _group(displays: list[dict[str, Any]], namespace: str) -> dict[str, Any]:
    if not _NAMESPACE.fullmatch(namespace):
        raise InputError(f"{namespace[:40]!r} is not a ROS namespace")
    moved = [
        display | {"Topic": display["Topic"] | {"Value": f"{namespace}/{display['Topic']['Value']}"}}
        for display in displays
    ]
    return {"Class": "rviz_common/Group", "Name": namespace, "Enabled": True, "Displays": moved}
