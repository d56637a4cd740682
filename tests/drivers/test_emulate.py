"""`trackline emulate`, as a user runs it."""

import re
import signal
import subprocess
import sys
import time

import pytest

from trackline.formats.scenario_file import load_site
from trackline.links.ardupilot.mavlink import MavlinkDriver
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.links.driver.ports import Port
from trackline.links.lutra.driver import LutraDriver
from trackline.links.lutra.options import LutraOptions

DRIVERS = {
    "lutra": lambda address: LutraDriver(LutraOptions(port=address)),
    "ardupilot": lambda address: MavlinkDriver(MavlinkOptions(connection=address), load_site("pond")),
}


@pytest.mark.parametrize("boat", DRIVERS)
def test_a_driver_finds_it_at_the_address_it_prints(boat):
    command = [sys.executable, "-m", "trackline.cli.main", "emulate", boat, "pond"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            address = re.search(r"(?:port|connection):=(\S+)", run.stdout.readline())[1]
            print("sink", file=run.stdin, flush=True)
            driver, port, end = DRIVERS[boat](address), Port(address, 115_200), time.monotonic() + 60
            while not driver.watchdog.is_linked:
                now = time.monotonic()
                assert now < end
                port.write(driver.exchange(now, port.read(now)))
                time.sleep(0.02)
            port.close()
        finally:
            run.send_signal(signal.SIGTERM)
        assert "'sink' is not one of unplug, plug, reboot" in run.communicate(timeout=60)[1]
    assert run.returncode == 0
