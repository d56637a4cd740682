"""Brown's .test files: one statement a line, in metres and compass degrees."""

from pathlib import Path

from trackline.errors import InputError
from trackline.formats import bundled
from trackline.formats.brown.config import Config
from trackline.formats.brown.grid_map import read_map
from trackline.formats.drafting import draft
from trackline.formats.drafting.layers import Change
from trackline.formats.syntax.text import Place, Statement, beside, number, quoted, read_statements
from trackline.formats.vessel_file import DEFAULT_VESSEL, read_vessel
from trackline.geometry.angles import from_compass
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.segment import Segment
from trackline.scenario import Conditions
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey, check_line
from trackline.world.chart import Chart
from trackline.world.pieces import MAX_LINES
from trackline.world.traffic.contact import Contact

_USAGE = {
    "line": "X1 Y1 X2 Y2",
    "start": "X Y HEADING [SPEED]",
    "obstacle": "X Y COURSE SPEED [WIDTH LENGTH]",
    "time_limit": "SECONDS",
    "map_file": "FILE",
    "parameter_file": "FILE",
}
# In these scenarios the boat is a point, contacts are plain rectangles, and the run ends with the last line.
_RULES = {
    "planner.land_margin_m": 1.0,
    "planner.contact_margin_m": 1.0,
    "planner.enter_dead_end": True,
    "colregs.enabled": False,
}


def read_test(path: Path, config: Config) -> draft.Draft:
    """`config` is what a suite has set so far."""
    reader = _Reader(path, config)
    for statement in read_statements(path):
        with statement.place.blamed():
            reader.take(statement)
    return reader.finish()


class _Reader:
    def __init__(self, path: Path, config: Config) -> None:
        self._path, self._config = path, config
        self._lines: list[Segment] = []
        self._contacts: list[Contact] = []
        self._chart: Chart | None = None
        self._start, self._start_place = (0.0, 0.0, from_compass(0.0), 0.0), Place(path)
        self._time_limit_s = 3600.0

    def take(self, statement: Statement) -> None:
        if statement.keyword not in _USAGE:
            raise InputError(f"unknown statement {quoted(statement.keyword)}; use {', '.join(_USAGE)}")
        if not statement.rest:
            raise _usage(statement)
        match statement.keyword:
            case "line":
                self._add_line(*_numbers(statement, 4))
            case "start":
                self._set_start(*_numbers(statement, 3, 0.0))
                self._start_place = statement.place
            case "obstacle":
                self._add_contact(*_numbers(statement, 4, 5.0, 20.0))
            case "time_limit":
                (self._time_limit_s,) = _numbers(statement, 1)
                if self._time_limit_s <= 0:
                    raise InputError("the time limit must be positive")
            case "map_file":
                self._chart = read_map(beside(self._path, statement.rest))
            case "parameter_file":
                self._config = self._config.with_file(beside(self._path, statement.rest))

    def finish(self) -> draft.Draft:
        vessel, changes = read_vessel(bundled.find("vessel", DEFAULT_VESSEL))
        return draft.Draft(
            name=self._path.stem,
            frame=LocalFrame(*draft.DEFAULT_ORIGIN),
            chart=self._chart,
            vessel=vessel,
            changes=[
                *changes,
                *(Change(*rule, Place(self._path)) for rule in _RULES.items()),
                *self._config.changes,
            ],
            mission=Mission((Survey(tuple(self._lines)),), self._time_limit_s) if self._lines else None,
            conditions=Conditions(*self._start, current=self._config.current, contacts=tuple(self._contacts)),
            start_place=self._start_place,
        )

    def _add_line(self, x0: float, y0: float, x1: float, y1: float) -> None:
        if len(self._lines) == MAX_LINES:
            raise InputError(f"more than {MAX_LINES} lines")
        self._lines.append(Segment(x0, y0, x1, y1))
        check_line(self._lines[-1])

    def _set_start(self, x: float, y: float, heading: float, speed: float) -> None:
        _check_range("a position", -MAX_RANGE_M, MAX_RANGE_M, "m", x, y)
        _check_range("the speed", 0, draft.MAX_START_SPEED_MPS, "m/s", speed)
        self._start = x, y, from_compass(heading), speed

    def _add_contact(self, x: float, y: float, course: float, speed: float, *size: float) -> None:
        if len(self._contacts) == draft.MAX_CONTACTS:
            raise InputError(f"more than {draft.MAX_CONTACTS} obstacles")
        _check_range("a position", -MAX_RANGE_M, MAX_RANGE_M, "m", x, y)
        _check_range("the speed", -draft.MAX_CONTACT_SPEED_MPS, draft.MAX_CONTACT_SPEED_MPS, "m/s", speed)
        _check_range("width and length", 0.01, draft.MAX_CONTACT_SIZE_M, "m", *size)
        name, direction = f"contact {len(self._contacts) + 1}", course if speed >= 0 else course + 180.0
        self._contacts.append(Contact(name, 0.0, x, y, from_compass(direction), abs(speed), *size))


def _numbers(statement: Statement, needed: int, *defaults: float) -> list[float]:
    values = [number(word) for word in statement.rest.split()]
    if not needed <= len(values) <= needed + len(defaults):
        raise _usage(statement)
    return [*values, *defaults[len(values) - needed :]]


def _usage(statement: Statement) -> InputError:
    return InputError(f"expected '{statement.keyword} {_USAGE[statement.keyword]}'")


def _check_range(what: str, low: float, high: float, unit: str, *values: float) -> None:
    for value in values:
        if not low <= value <= high:
            raise InputError(f"{what} must be from {low:g} to {high:g} {unit} (got {value:g})")
