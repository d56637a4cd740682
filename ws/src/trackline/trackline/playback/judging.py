"""From a bag to the log that a run is judged by."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from trackline import topics
from trackline.errors import InputError
from trackline.evaluation.log.joined import JoinedLog
from trackline.evaluation.log.run_log import TOPICS, TOPICS_WITHOUT_TRUTH, RunLog
from trackline.evaluation.run import run_folder
from trackline.evaluation.run.summary import Summary
from trackline.formats.drafting.draft import DEFAULT_ORIGIN, Draft
from trackline.formats.mission_file import mission_for
from trackline.geometry.frame import LocalFrame
from trackline.links.bags.reader import Bag, Boat, open_bag
from trackline.links.bags.setup import Setup
from trackline.playback import foreign
from trackline.scenario import Conditions, Scenario

OTHER = "other"  # the mode of a run that is known only by its positions


@dataclass(frozen=True)
class Choices:
    """What the user may add to a bag."""

    mission: Draft | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    namespace: str | None = None
    topic: str | None = None
    origin: LocalFrame | None = None  # of whatever is in metres: the bag's positions, or the mission


class RecordedRun(NamedTuple):
    log: RunLog
    mode: str
    seed: int | None

    def write(self, out: Path) -> Summary:
        return run_folder.write(out, self.log, mode=self.mode, seed=self.seed)


def read_runs(paths: Sequence[Path], choices: Choices) -> tuple[RecordedRun, list[Path]]:
    """The bags as one run, and the files that hold them."""
    runs: list[RecordedRun] = []
    files: list[Path] = []
    for path in paths:
        with open_bag(path, choices.namespace) as bag:
            if any(file.samefile(other) for file in bag.files for other in files):
                raise bag.error("this bag is given twice")
            files += bag.files
            runs.append(run := read_run(bag, choices))
        if len(paths) > 1 and len(run.log.track().t) < 2:
            raise bag.error("it holds no track of the mission; leave it out")
    return runs[0] if len(runs) == 1 else _joined(runs, paths), files


def _joined(runs: Sequence[RecordedRun], paths: Sequence[Path]) -> RecordedRun:
    try:
        log = JoinedLog([run.log for run in runs])
    except InputError as error:
        raise InputError(f"{', '.join(map(str, paths))} cannot be judged together: {error}") from None
    log.warnings.append(f"{len(runs)} recordings are joined, without any time that the boat was switched off")
    for path, run in zip(paths, runs, strict=True):
        log.warnings += [f"{path}: {warning}" for warning in run.log.warnings]
    return runs[0]._replace(log=log)


def read_run(bag: Bag, choices: Choices) -> RecordedRun:
    boat = bag.own_boat(choices.namespace)
    setup = bag.setup(boat)
    if setup is None or choices.topic is not None:
        run = _by_positions(bag, setup, choices)
    else:
        run = _by_own_account(bag, boat, setup.changed(choices.settings), choices)
    run.log.is_cut_short = not bag.is_whole
    run.log.warnings += bag.warnings()
    return run


def _by_own_account(bag: Bag, boat: Boat, setup: Setup, choices: Choices) -> RecordedRun:
    if choices.origin is not None:
        raise bag.error("it has an origin of its own, so --origin applies only with --topic")
    log = RunLog(setup.scenario)
    wanted = None if choices.mission is None else mission_for(choices.mission, setup.scenario.site.frame)
    for topic, _, message in bag.records(
        boat, TOPICS if topics.TRUTH in boat else TOPICS + TOPICS_WITHOUT_TRUTH
    ):
        log.record(topic, message)
    if wanted is not None and wanted != log.scenario.mission:
        log.scenario, log.by_track_alone = replace(log.scenario, mission=wanted), True
        log.warnings.append("judged against another mission than the one that was sailed")
    return RecordedRun(log, setup.mode, setup.seed)


def _by_positions(bag: Bag, setup: Setup | None, choices: Choices) -> RecordedRun:
    scenario, origin = _scenario(bag, setup, choices), choices.origin
    site = scenario.site
    is_placed = (site.frame.latitude_deg, site.frame.longitude_deg) != DEFAULT_ORIGIN
    if origin is not None and not is_placed:
        scenario = replace(scenario, site=replace(site, frame=origin))
    streams = foreign.candidates(bag, choices.namespace, geographic_first=is_placed == (origin is None))
    stream = foreign.chosen(bag, streams, choices.topic)
    log = RunLog(scenario)
    log.by_track_alone = True
    for odometry in foreign.track_of(bag, stream, scenario.site.frame, origin):
        log.record(topics.ODOMETRY, odometry)
    if choices.topic is None and len(streams) > 1:
        others = foreign.names(streams[1:])
        log.warnings.append(f"the track is that of {stream.topic}; --topic can choose {others} instead")
    if is_placed and origin is None and setup is None and not foreign.is_geographic(stream):
        place = f"{site.frame.latitude_deg:.6f},{site.frame.longitude_deg:.6f}"
        log.warnings.append(f"{stream.topic} is taken as metres from {place}; --origin gives another place")
    return RecordedRun(log, OTHER, None)


def _scenario(bag: Bag, setup: Setup | None, choices: Choices) -> Scenario:
    draft = choices.mission
    if setup is not None:
        own = setup.changed(choices.settings).scenario
        if draft is not None:
            return replace(own, mission=mission_for(draft, own.site.frame))
        orders = bag.records(bag.own_boat(choices.namespace), [topics.ORDERS])
        return next((replace(own, mission=first.message.mission) for first in orders), own)
    if draft is None:
        raise bag.error("Trackline's recorder did not make it, so give what was to be sailed with --mission")
    return Scenario(
        draft.name, draft.site(choices.settings), draft.required_mission(), Conditions(0.0, 0.0, 0.0)
    )


def judge(bags: Sequence[Path], choices: Choices, out: Path) -> Summary:
    """Writes the results of the bags, taken as one run."""
    run, files = read_runs(bags, choices)
    run_folder.prepare_for(files, out)
    return run.write(out)
