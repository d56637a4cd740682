"""Bags to test with, and the commands run in this process."""

import json
from contextlib import suppress
from dataclasses import replace

import pytest
import typer
from rosbags.rosbag2 import Reader, StoragePlugin, Writer

from safety.rig import QUICK, box
from survey.worlds import chart_of, contact, survey, world
from trackline import topics
from trackline.cli.evaluate import evaluate
from trackline.cli.replay import replay
from trackline.errors import CommandRefusedError
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run import run_folder
from trackline.jobs.sailing import recording
from trackline.links.bags.setup import LOCKSTEP
from trackline.links.bags.writer import typestore
from trackline.messages import Command, HelmCommand, PilotingMode
from trackline.simulation.lockstep import Lockstep

SEED = 5
SAID = {  # by tick
    5: Command.STAY,
    8: Command.RESUME,  # refused
    10: Command.SIGN_OFF,
    35: Command.HOLD,
    40: Command.MANUAL,
    47: Command.AUTONOMOUS,
    49: Command.STOP,
    51: Command.CLEAR_STOP,
    53: Command.RETURN,
    55: Command.RESUME,
}


def sail_with_an_operator(out):
    scenario = world(
        survey((100, 60, 100, 90)),
        start=(100, 35, 1.5, 1.5),
        current=(0.2, 0.0),
        chart=chart_of(200, 200, (130, 40, 140, 100)),
        contacts=[contact(60, 20, 1.4, 1.0)],
        settings=QUICK | {"simulation.water_speed_sensor": True},
        limit_s=120,
    )
    log = RunLog(replace(scenario, site=replace(scenario.site, fence=box(10, 10, 190, 190))))
    run_folder.prepare(out)
    with recording(log, SEED, bag=out / "bag") as publish:
        boat = Lockstep(log.scenario, SEED, publish)
        boat.start()
        for tick in range(10_000):
            if boat.helm.mode == PilotingMode.MANUAL:
                publish(topics.MANUAL_HELM, stick := HelmCommand(boat.now, 0.7, 0.01))
                boat.helm.on_command(PilotingMode.MANUAL, stick)
            boat.tick()
            with suppress(CommandRefusedError):
                if tick in SAID:
                    boat.obey(SAID[tick])
            if boat.executive.outcome is not None:
                break
    run_folder.write(out, log, mode=LOCKSTEP, seed=SEED)
    return out


def copied(bag, folder, storage=StoragePlugin.MCAP, prefixes=("",), change=None):
    """As another program would write it. `change` takes and gives a list of (connection, time, data)."""
    with Reader(bag) as reader, Writer(folder, version=9, storage_plugin=storage) as writer:
        messages = list(reader.messages())
        for prefix in prefixes:
            made = {
                old.topic: writer.add_connection(prefix + old.topic, old.msgtype, typestore=typestore())
                for old in reader.connections
            }
            for old, time_ns, data in change(messages) if change else messages:
                writer.write(made[old.topic], time_ns, data)
    return folder


def _status_of(command, *arguments, **options):
    with pytest.raises(typer.Exit) as ending:
        command(*arguments, **options)
    return ending.value.exit_code


def evaluated(bag, out, **options):
    """The summary, with the exit status added."""
    status = _status_of(evaluate, bag if isinstance(bag, list) else [bag], out, **options)
    return json.loads((out / "summary.json").read_text()) | {"status": status}


def replayed(bag, out, **options):
    status = _status_of(replay, bag, out=out, **options)
    return json.loads((out / "replay.json").read_text()) | {"status": status}
