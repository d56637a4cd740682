"""The parameters of the `nmea` node."""

import os
from pathlib import Path
from typing import Annotated

from trackline.errors import InputError
from trackline.links.driver.ports import check_address
from trackline.links.nmea.receiver import EVERYTHING, parse_supplies
from trackline.records import CheckedBy, Record, described, ranged

LOG = "log:"


def _checked_source(source: str) -> str:
    if source.startswith(LOG):
        return source
    try:
        check_address(source)
    except InputError as error:
        raise InputError(f"{error}, or {LOG}FILE") from None
    if os.path.isfile(source):  # noqa: PTH113 - which, unlike Path's, never raises
        raise InputError(f"that is a file; to replay it, put {LOG} in front")
    return source


def _checked_supply(supply: str) -> str:
    parse_supplies(supply)
    return supply


class NmeaOptions(Record):
    source: Annotated[str, CheckedBy(_checked_source)] = described(
        "A serial device, udpin:HOST:PORT, tcp:HOST:PORT or log:FILE"
    )
    baud: int = ranged(38_400, 300, 921_600, "", "Of a serial device; older instruments use 4800")
    supply: Annotated[str, CheckedBy(_checked_supply)] = described(
        "What to publish; ais alone beside another driver", EVERYTHING
    )

    @property
    def log(self) -> Path | None:
        return Path(self.source.removeprefix(LOG)).expanduser() if self.source.startswith(LOG) else None
