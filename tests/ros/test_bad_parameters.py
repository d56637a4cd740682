import pytest

from ros.harness import PATIENCE_S, own_environment
from trackline.launching.nodes import NodeSpec
from trackline.launching.processes import NodeProcesses


@pytest.mark.parametrize(
    ("node", "parameters", "message"),
    [
        ("helm", {}, "parameter world is required"),
        ("helm", {"world": "harbour", "helm.command_timeout_s": 60.0}, "less than or equal to 5"),
        ("helm", {"world": "harbour", "helm.comand_timeout_s": 1.0}, "did you mean helm.command_timeout_s"),
        ("simulator", {"world": "harbour", "time_scale": "fast"}, "time_scale must be a number"),
    ],
)
def test_a_bad_parameter_gets_one_message(node, parameters, message):
    with own_environment() as environment, NodeProcesses(environment) as processes:
        processes.start(NodeSpec(node, parameters))
        assert processes.running[node].wait(PATIENCE_S) == 2
        (line,) = processes.output(node).splitlines()
        assert message in line
