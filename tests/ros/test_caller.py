import time
from types import SimpleNamespace

from trackline_interfaces.srv import SetPilotingMode

from ros.harness import graph
from trackline_ros.caller import Caller


def test_the_latest_call_made_before_the_server_is_found_arrives_once():
    asked, answers = [], []
    with graph([]) as client:
        host = SimpleNamespace(node=client.node, now=time.monotonic)
        caller = Caller(host, SetPilotingMode, "mode", answers.append)
        caller.call(mode="manual")
        caller.call(mode="autonomous")
        client.node.create_service(
            SetPilotingMode, "mode", lambda call, reply: asked.append(call.mode) or reply
        )
        client.until(lambda: caller.flush() or answers)
        caller.flush()
        client.call(SetPilotingMode, "mode", mode="last")
    assert asked == ["autonomous", "last"]
