import pytest

from trackline.errors import InputError
from trackline.settings import Settings


def test_values_may_be_text():
    planner = Settings().updated({"planner.speed_mps": " 1.5", "planner.heuristic": "SUM"}).planner
    assert (planner.speed_mps, planner.heuristic) == (1.5, "sum")


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("planner.sped_mps", 1, "did you mean planner.speed_mps"),
        ("planner.speed_mps", "nan", "planner.speed_mps.*finite"),
        ("planner.speed_mps", 99, "planner.speed_mps.*15.*got 99"),
        ("planner.speed_mps", True, "planner.speed_mps.*true or false"),
        ("planner.min_plan_s", 40, "must not exceed horizon_s"),
    ],
)
def test_a_bad_setting_is_named_with_its_cause(name, value, message):
    with pytest.raises(InputError, match=message):
        Settings().updated({name: value})
