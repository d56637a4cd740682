"""Writes the bag as the run goes, and from that bag the rest of the run folder when it is stopped."""

import math
import struct
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any

from trackline import topics
from trackline.errors import InputError
from trackline.evaluation import folders
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run import run_folder
from trackline.launching.nodes import RECORDER
from trackline.links.bags.writer import BagWriter
from trackline.messages import Heartbeat, MissionStatus
from trackline.tasks.mission import Orders
from trackline.wiring import Topic
from trackline_ros.host import RosHost

_QUEUE = 2000  # minutes of the busiest topic
_DECODED = (topics.ORDERS, topics.MISSION_STATUS)  # the rest go into the bag as they come
_BUSIEST = (topics.TRUTH, topics.ODOMETRY, topics.HELM_COMMAND)  # each of them begins with its stamp
_FLUSH_POLL_S = 0.25
_HEARTBEAT_S = 1.0
_QUIET_POLLS = 8  # counted rather than timed, since a busy machine can pause the process
_DRAIN_LIMIT_S = 30.0


class RecorderNode:
    """A run holds one mission. The next, or a restart of this node, moves the run before to `earlier`.

    Nothing of the run is kept in memory, however long it lasts.
    """

    def __init__(self, host: RosHost) -> None:
        self._host = host
        self._out = Path(host.parameters.text("out", "The run folder to write")).expanduser()
        self._scenario, self._setup = host.parameters.recording()
        self._heartbeat = host.publisher(topics.HEARTBEAT)
        self._reached_s = self._told_s = -math.inf  # stamps say how far through its queue this node has got
        self._quiet_polls = 0
        self._open_bag = ExitStack()
        self._begin_run()
        host.closing.callback(self._report)
        host.closing.enter_context(self._open_bag)
        host.closing.callback(self._drain)
        for topic in topics.RECORDED:
            take = self._record if topic in _DECODED else self._record_raw
            host.subscribe(topic, partial(take, topic), depth=_QUEUE, raw=topic not in _DECODED)
        host.wall_timer(_FLUSH_POLL_S, lambda: self._bag.flush_if_due())
        host.problem = lambda: host.silence(topics.ODOMETRY, topics.MISSION_STATUS)

    def _begin_run(self) -> None:
        """A bag that has no report yet is finished on the side, since the boat may already be under way."""
        self._open_bag.close()
        shelf = folders.next_shelf(self._out)
        run_folder.prepare(self._out)
        self._mission = RunLog(self._scenario)  # it is told only enough to know one mission from the next
        with folders.writing_to(self._out):
            bag = BagWriter(self._out / run_folder.BAG, self._host.node.get_namespace())
            self._bag = self._open_bag.enter_context(bag)
            bag.describe(self._setup, self._host.now())
        if (shelf / run_folder.BAG).is_dir() and not (shelf / run_folder.REPORT).exists():
            (report := Thread(target=self._finish, args=(shelf,))).start()
            self._host.closing.callback(report.join)

    def _record(self, topic: Topic[Any], message: Orders | MissionStatus) -> None:
        if isinstance(message, Orders) and self._mission.is_followed_by(message):
            self._begin_run()
        self._quiet_polls = 0
        self._mission.record(topic, message)
        self._bag.record(topic, message, self._host.now())
        if isinstance(message, MissionStatus):  # so that it is heard when the busy topics are silent
            self._tell(self._reached_s if self._reached_s > -math.inf else message.time_s)

    def _record_raw(self, topic: Topic[Any], data: bytes) -> None:
        self._quiet_polls = 0
        self._bag.record_raw(topic, data, self._host.now())
        if topic in _BUSIEST:
            seconds, nanoseconds = struct.unpack_from("<iI" if data[1] else ">iI", data, 4)
            self._reached_s = seconds + nanoseconds / 1e9
            if abs(self._reached_s - self._told_s) >= _HEARTBEAT_S:
                self._tell(self._reached_s)

    def _tell(self, time_s: float) -> None:
        self._told_s = time_s
        self._heartbeat(Heartbeat(time_s, RECORDER))

    def _drain(self) -> None:
        """Until nothing more comes; or, if the other nodes run on, until it is past this moment."""
        until_s = self._host.now() + _HEARTBEAT_S

        def is_drained() -> bool:
            self._quiet_polls += 1
            return self._quiet_polls > _QUIET_POLLS or self._reached_s > until_s

        self._host.spin_until(is_drained, _DRAIN_LIMIT_S)

    def _report(self) -> None:
        if problem := self._run_finishing("report", self._out):
            raise InputError(problem)

    def _finish(self, folder: Path) -> None:
        if problem := self._run_finishing("finish", folder):
            self._host.log.warning(problem)

    def _run_finishing(self, job: str, folder: Path) -> str:
        """In a process that takes its memory with it, and is deaf to Ctrl-C. Gives any failure."""
        command = [sys.executable, "-m", "trackline.playback.finishing", job, str(folder.absolute())]
        ended = subprocess.run(
            command, capture_output=True, errors="replace", start_new_session=True, check=False
        )
        for line in ended.stdout.splitlines():
            self._host.log.info(line)
        return (ended.stderr.strip() or f"the report of {folder} was cut short") if ended.returncode else ""
