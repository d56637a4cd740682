"""The parameters of the `nmea` node."""

import os
from pathlib import Path

from pydantic import Field, field_validator

from trackline.errors import InputError
from trackline.links.driver.ports import check_address
from trackline.links.nmea.receiver import EVERYTHING, parse_supplies
from trackline.settings import Strict, ranged

LOG = "log:"


class NmeaOptions(Strict):
    source: str = Field(description="A serial device, udpin:HOST:PORT, tcp:HOST:PORT or log:FILE")
    baud: int = ranged(38_400, 300, 921_600, "", "Of a serial device; older instruments use 4800")
    supply: str = Field(default=EVERYTHING, description="What to publish; ais alone beside another driver")

    @field_validator("source")
    @classmethod
    def _is_a_source(cls, source: str) -> str:
        if source.startswith(LOG):
            return source
        try:
            check_address(source)
        except InputError as error:
            raise InputError(f"{error}, or {LOG}FILE") from None
        if os.path.isfile(source):  # noqa: PTH113 - which, unlike Path's, never raises
            raise InputError(f"that is a file; to replay it, put {LOG} in front")
        return source

    @field_validator("supply")
    @classmethod
    def _is_known(cls, supply: str) -> str:
        parse_supplies(supply)
        return supply

    @property
    def log(self) -> Path | None:
        return Path(self.source.removeprefix(LOG)).expanduser() if self.source.startswith(LOG) else None
