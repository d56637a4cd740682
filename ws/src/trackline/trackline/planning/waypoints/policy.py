"""A trained table, or the reason that there is none."""

from dataclasses import dataclass, field

from trackline.planning.waypoints.judge import Table, untrained


@dataclass(frozen=True, eq=False)
class Policy:
    table: Table = field(default_factory=untrained)
    lack: str = "no waypoint policy was given"  # empty for one that is trained

    @property
    def warning(self) -> str:
        return self.lack and f"{self.lack}, so waypoints are ticked off by the safe rule"
