"""A goal that is finished on the lattice: where the ordinary planner hands over, or why it is hopeless."""

from trackline.messages import Goal, GoalKind
from trackline.planning.lattice.aims import WINDOW_CELLS, Aim, NoAimError, aim_at
from trackline.planning.lattice.lying import Spot
from trackline.planning.lattice.manoeuvre import Manoeuvre, way_on
from trackline.planning.lattice.stopping import Policy
from trackline.planning.lattice.surroundings import Surroundings
from trackline.planning.lattice.tracks import path_from

_KEPT_SHARE = 0.95  # of the way to the window's edge


class Destination:
    def __init__(self, goal: Goal, policy: Policy) -> None:
        self.goal = goal
        self.manoeuvre = Manoeuvre(self._fresh_aim, policy)
        self.problem = ""  # why it has been given up
        self._aim: Aim | None = None
        self._is_begun = False

    @property
    def has_gate(self) -> bool:
        return self._aim is not None and self._aim.gate is not None

    def berth(self, around: Surroundings) -> Spot | None:
        """Where the boat is to lie, if this is a dock and it has got there."""
        end = self.manoeuvre.end if self.goal.kind == GoalKind.DOCK and not self.problem else None
        return end if end and abs(end.place - around.boat) <= around.vessel.length_m else None

    def approach(self, around: Surroundings) -> Goal:
        """For the ordinary planner. Raises NoAimError."""
        if (gate := self._surveyed(around).gate) is None:
            raise NoAimError("no water that the hull can pass leads there from water with room to turn")
        return Goal(GoalKind.REACH, x=gate.real, y=gate.imag, radius_m=around.turning_radius_m)

    def is_within_reach(self, around: Surroundings) -> bool:
        """Once it is, it stays so for as long as the boat is in the window. Raises NoAimError."""
        aim = self._surveyed(around)
        if self._is_begun:
            self._is_begun = aim.window.holds(around.boat, _KEPT_SHARE)
        else:
            self._is_begun = aim.is_within_reach(around.boat) and around.is_inside_fence(around.boat)
        return self._is_begun

    def _surveyed(self, around: Surroundings) -> Aim:
        if self._aim is None:
            if self.goal.kind == GoalKind.DOCK and not around.vessel.drive.goes_astern:
                raise NoAimError(f"{around.vessel.name} cannot go astern, so it cannot stop in a berth")
            for cells in WINDOW_CELLS:
                aim = aim_at(around, self.goal, cells)
                if aim.is_within_reach(around.boat) or aim.gate is not None:
                    break
            if not around.vessel.drive.goes_astern:
                way_on(aim, path_from(aim.window.centre, aim.window.heading))
            self._aim = aim
        return self._aim

    def _fresh_aim(self, around: Surroundings) -> Aim:
        """Moored vessels come and go."""
        aim = self._surveyed(around)
        return aim if aim.around is around else aim_at(around, self.goal, aim.window.cells)
