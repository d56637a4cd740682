"""Calling a function on many items, on this machine's cores or on a Dask cluster.

Both ways yield `(item, result)` in order of finishing, take items only as they are needed, and give a
`Crash` in place of the result of a call that raised or whose process died. The function and the items
must be picklable. Close the iterator to stop the work.
"""

import logging
import multiprocessing
import os
import signal
import time
import traceback
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar, cast

from pebble import ProcessExpired, ProcessPool

from trackline.errors import InputError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_CONNECT_TIMEOUT_S = 10
_POLL_S = 0.1


@dataclass(frozen=True)
class Crash:
    cause: str
    trace: str = ""


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_processes(
    function: Callable[[_Item], _Result], items: Iterable[_Item], jobs: int | None = None
) -> Generator[tuple[_Item, _Result | Crash], None, None]:
    """Pebble's pool, since the standard library's fail every call in hand when one worker dies."""
    waiting, workers = iter(items), jobs or core_count()
    pool = ProcessPool(workers, context=cast(Any, multiprocessing.get_context("spawn")))
    running: dict[Future[Any], _Item] = {}
    try:
        while True:
            for item in islice(waiting, workers - len(running)):
                running[_schedule(pool, function, item)] = item
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), _result_of(future)
    finally:
        pool.stop()  # type: ignore[no-untyped-call]
        pool.join()


def _schedule(pool: ProcessPool, function: Callable[[_Item], _Result], item: _Item) -> Future[Any]:
    """Ctrl-C is for the parent to act on. Workers inherit this, so they are deaf even while they start."""
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        return pool.schedule(_guarded, [function, item])
    finally:
        signal.signal(signal.SIGINT, before)


def _result_of(future: Future[Any]) -> Any:
    try:
        return future.result()
    except ProcessExpired as death:
        code = death.exitcode
        cause = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return Crash(f"the worker process {cause}")


def on_cluster(
    function: Callable[[_Item], _Result], items: Iterable[_Item], address: str, tell: Callable[[str], None]
) -> Generator[tuple[_Item, _Result | Crash], None, None]:
    """`tell` is given news of the cluster. If the scheduler is lost, the results end early."""
    waiting, known_threads = iter(items), None
    running: dict[Any, _Item] = {}
    with _connect(address) as client:
        while (threads := _threads(client)) is not None:
            if threads != known_threads:
                tell(
                    f"the cluster runs {threads} at a time"
                    if threads
                    else "waiting for the cluster's workers"
                )
                known_threads = threads
            for item in islice(waiting, max(2 * max(threads, 1) - len(running), 0)):
                running[client.submit(_guarded, function, item, pure=False)] = item
            if not running:
                return
            time.sleep(_POLL_S)
            for future in [future for future in running if future.done() and client.status == "running"]:
                yield running.pop(future), _guarded(lambda done: done.result(), future)
    tell(f"the Dask scheduler at {address} was lost")


def _threads(client: Any) -> int | None:
    with suppress(OSError):
        if client.status == "running":
            return int(sum(client.nthreads().values()))
    return None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install trackline[cluster]") from None
    # Dask logs a lost connection as tracebacks, and warns of the size of any large chart.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _guarded(function: Callable[[_Item], _Result], item: _Item) -> _Result | Crash:
    try:
        return function(item)
    except Exception as error:
        return Crash(f"{type(error).__name__}: {error}", traceback.format_exc())
