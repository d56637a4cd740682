"""Seeds of a run's random generators."""

MAX_SEED = 2**31 - 1


def seed_of(seed: int, boat: int) -> int:
    """So that each boat of a team has noise of its own. The first has the run's seed."""
    return seed ^ (boat << 24)
