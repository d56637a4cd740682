"""Several boats in one world: what each of them is given to do."""

from dataclasses import replace

from trackline.errors import InputError
from trackline.planning.sharing import share_out
from trackline.scenario import Scenario
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Task

_STAND_BY = (Hold(1.0),)  # for a boat with nothing to do, which then keeps station


def scenarios_of(whole: Scenario) -> dict[str, Scenario]:
    """By the name of the boat. The only boat of a world with no team has an empty name."""
    if not whole.team:
        return {"": whole}
    shares: list[list[Task]] = [[] for _ in whole.team]
    starts = [(member.x, member.y) for member in whole.team]
    own = iter(whole.mission.tasks[len(whole.shared_surveys) :])  # with their ids
    for survey in whole.shared_surveys:
        strips = share_out(survey.lines, starts, whole.site.settings.planner.turning_radius_m)
        for boat, numbers in enumerate(strips):
            if numbers:
                shares[boat].append(survey.share(numbers))
                starts[boat] = (middle := survey.lines[numbers[len(numbers) // 2]]).point(0.5 * middle.length)
    return {
        member.name: Scenario(
            f"{whole.name}, {member.name}",
            whole.site,
            replace(whole.mission, tasks=(*share, *(next(own) for _ in member.tasks)) or _STAND_BY),
            replace(whole.conditions, x=member.x, y=member.y, yaw=member.yaw, speed=member.speed),
        )
        for member, share in zip(whole.team, shares, strict=True)
    }


def scenario_of(whole: Scenario, boat: str) -> Scenario:
    scenarios = scenarios_of(whole)
    if boat not in scenarios:
        choice = f"name one of its boats: {', '.join(scenarios)}" if whole.team else "it has no `boats`"
        raise InputError(f"{whole.name} has no boat {boat[:40]!r}; {choice}")
    return scenarios[boat]
