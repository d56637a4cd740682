"""Brown's .suite files: tests in order, with the settings in force at each."""

from dataclasses import dataclass, field
from pathlib import Path

from trackline.errors import InputError
from trackline.formats.brown.config import NAMES, Config
from trackline.formats.syntax.text import Statement, beside, read_statements

_MAX_STATEMENTS = 20_000  # with every suite that is named written out
_MAX_DEPTH = 20


@dataclass(frozen=True)
class Entry:
    path: Path
    config: Config = field(default_factory=Config)


def read_suite(path: Path) -> list[Entry]:
    """Tests are not opened here, so that one bad test does not stop the others."""
    reader = _Reader()
    reader.read(path, ())
    if not reader.entries:
        raise InputError(f"{path} lists no tests")
    return reader.entries


class _Reader:
    """Settings and the last test carry into a named suite, and out of it."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._config = Config()
        self._statements = 0

    def read(self, path: Path, within: tuple[Path, ...]) -> None:
        statements = read_statements(path)
        if path.resolve() in within:
            raise InputError(f"{path} includes itself")
        if len(within) == _MAX_DEPTH:
            raise InputError(f"suites are nested more than {_MAX_DEPTH} deep")
        for statement in statements:
            with statement.place.blamed():
                self._take(statement, beside(path, statement.text), (*within, path.resolve()))

    def _take(self, statement: Statement, named: Path, within: tuple[Path, ...]) -> None:
        self._statements += 1
        if self._statements > _MAX_STATEMENTS:
            raise InputError(f"the suite comes to more than {_MAX_STATEMENTS:,} statements")
        kind = "" if statement.keyword in NAMES and statement.rest else named.suffix.lower()
        if statement.text == ".":
            if not self.entries:
                raise InputError("'.' repeats the last test, and there has been none")
            self.entries.append(Entry(self.entries[-1].path, self._config))
        elif kind == ".test":
            self.entries.append(Entry(named, self._config))
        elif kind == ".suite":
            self.read(named, within)
        elif kind == ".scenario_config":
            self._config = self._config.with_file(named)
        elif statement.rest or statement.keyword in NAMES:
            self._config = self._config.with_statement(statement)
        else:
            raise InputError("expected a .test, .suite or .scenario_config file, 'NAME VALUE' or '.'")
