"""Seeds of a run's random generators."""


def seed_of(seed: int, boat: int) -> int:
    """So that each boat of a team has noise of its own. The first has the run's seed."""
    return seed ^ (boat << 24)
