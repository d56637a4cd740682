"""Writes the bag as the run goes, and the rest of the run folder when it is stopped."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from threading import Thread

from trackline.errors import InputError
from trackline.evaluation import folders, run_folder
from trackline.evaluation.run_log import RunLog
from trackline.links.bag import BagWriter
from trackline.links.bag_repair import repair
from trackline.links.graph import MAX_SEED
from trackline.messages import MissionStatus, Orders
from trackline.topics import Topic
from trackline_ros.host import Host

_MODE = "ros"
_QUEUE = 2000  # minutes of the busiest topic
_FLUSH_PERIOD_S = 2.0
_QUIET_POLLS = 8  # counted rather than timed, since a busy machine can pause the process
_DRAIN_LIMIT_S = 3.0


class RecorderNode:
    """A run holds one mission. The next, or a restart of this node, moves the run before to `earlier`."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._out = Path(host.parameters.text("out", "The run folder to write")).expanduser()
        self._seed = host.parameters.number("seed", "The seed to note; -1 if unknown", -1, (-1, MAX_SEED))
        self._scenario = host.parameters.recorded_scenario()
        self._heartbeat = host.heartbeat()
        self._quiet_polls = 0
        self._open_bag = ExitStack()
        self._repair_last_bag()
        self._begin_run()
        host.closing.callback(lambda: self._write(self._out, self._log))
        host.closing.enter_context(self._open_bag)
        host.closing.callback(host.spin_until, self._poll_is_drained, _DRAIN_LIMIT_S)
        for topic in Topic:
            host.subscribe(topic, partial(self._record, topic), depth=_QUEUE)
        host.wall_timer(_FLUSH_PERIOD_S, lambda: self._bag.flush())
        host.problem = lambda: host.silence(Topic.ODOMETRY, Topic.MISSION_STATUS)

    def _repair_last_bag(self) -> None:
        run_folder.claim(self._out)
        try:
            if repair(self._out / run_folder.BAG):
                self._host.log.info("the last bag was never closed, and has been repaired")
        except InputError as error:
            self._host.log.warning(str(error))

    def _begin_run(self) -> None:
        run_folder.prepare(self._out)
        self._log = RunLog(self._scenario)
        with folders.writing_to(self._out):
            bag = BagWriter(self._out / run_folder.BAG, self._host.node.get_namespace())
            self._bag = self._open_bag.enter_context(bag)

    def _next_run(self) -> None:
        """The last mission's report is written on the side, since this one is already under way."""
        self._open_bag.close()
        report = Thread(target=self._write, args=(folders.next_shelf(self._out), self._log))
        self._begin_run()
        report.start()
        self._host.closing.callback(report.join)

    def _record(self, topic: Topic, message: object) -> None:
        if isinstance(message, Orders) and self._log.is_followed_by(message):
            self._next_run()
        self._quiet_polls = 0
        self._log.record(topic, message)
        self._bag.record(topic, message, self._host.now())
        # The stamp, rather than the clock, says how far through its queue this node has got.
        if isinstance(message, MissionStatus):
            self._heartbeat(message.time_s)

    def _poll_is_drained(self) -> bool:
        self._quiet_polls += 1
        return self._quiet_polls > _QUIET_POLLS

    def _write(self, out: Path, log: RunLog) -> None:
        run_folder.write(out, log, mode=_MODE, seed=None if self._seed < 0 else self._seed)
        self._host.log.info(f"Report: {(out / run_folder.REPORT).absolute()}")
