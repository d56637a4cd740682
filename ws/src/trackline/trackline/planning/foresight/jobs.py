"""Long work is written as a generator that yields between slices, so that it can stop at a deadline."""

from collections.abc import Callable, Generator
from typing import TypeVar

_Result = TypeVar("_Result")


def result_of(job: Generator[None, None, _Result], may_work: Callable[[], bool]) -> _Result | None:
    """Run a job to its end, or give None when there is no more time. It can then be taken up again."""
    try:
        next(job)
        while may_work():
            next(job)
    except StopIteration as end:
        result: _Result = end.value
        return result
    return None


def finished(job: Generator[None, None, _Result]) -> _Result:
    """Run a job to its end, however long that takes."""
    while True:
        try:
            next(job)
        except StopIteration as end:
            result: _Result = end.value
            return result
