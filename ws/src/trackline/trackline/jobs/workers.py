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
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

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
    """The standard library's pools fail every call in hand when one worker dies, or else hang."""
    waiting, workers = iter(items), [_Worker(function) for _ in range(jobs or core_count())]
    busy: dict[Any, tuple[_Worker[_Item, _Result], _Item]] = {}
    idle = list(workers)
    try:
        while True:
            for item in islice(waiting, len(idle)):
                worker = idle.pop()
                busy[worker.begin(item)] = worker, item
            if not busy:
                return
            for pipe in wait(list(busy)):
                worker, item = busy.pop(pipe)
                idle.append(worker)
                yield item, worker.result()
    finally:
        for worker in workers:
            worker.stop()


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


class _Worker(Generic[_Item, _Result]):
    """A process that is started when first needed, and again after it dies."""

    def __init__(self, function: Callable[[_Item], _Result]) -> None:
        self._function = function
        self._process: multiprocessing.context.SpawnProcess | None = None

    def begin(self, item: _Item) -> Connection:
        """The pipe that becomes readable when the call has ended."""
        if self._process is None or not self._process.is_alive():
            self._start()
        with suppress(ConnectionError):  # `result` will find the process dead
            self._pipe.send(item)
        return self._pipe

    def result(self) -> _Result | Crash:
        try:
            result: _Result | Crash = self._pipe.recv()
        except (EOFError, OSError):
            code = self.stop() or 0
            cause = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            return Crash(f"the worker process {cause}")
        return result

    def stop(self) -> int | None:
        process, self._process = self._process, None
        if process is None:
            return None
        self._pipe.close()
        process.join(0.5)  # an idle worker ends by itself once its pipe closes
        process.kill()
        process.join()
        return process.exitcode

    def _start(self) -> None:
        self.stop()
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(self._function, theirs), daemon=True)
        # Ctrl-C is for the parent to act on. The child inherits this, so it is deaf even while it starts.
        before = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            process.start()
        finally:
            signal.signal(signal.SIGINT, before)
        self._process = process
        theirs.close()


def _serve(function: Callable[[_Item], _Result], pipe: Connection) -> None:
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(_guarded(function, pipe.recv()))
