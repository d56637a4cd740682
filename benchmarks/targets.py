"""Figures beside their targets, printed as Markdown."""

from collections.abc import Iterable, Sequence


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


class Targets:
    def __init__(self) -> None:
        self._rows: list[tuple[str, str, str, str]] = []

    def at_most(self, name: str, value: float, limit: float, unit: str = "") -> None:
        self._add(name, value, f"at most {limit:g}", unit, value <= limit)

    def at_least(self, name: str, value: float, limit: float, unit: str = "") -> None:
        self._add(name, value, f"at least {limit:g}", unit, value >= limit)

    def report(self) -> int:
        """Print them all, and give the exit status."""
        print_table(("Figure", "Measured", "Target", "Met"), self._rows)
        return int(any(met != "yes" for *_, met in self._rows))

    def _add(self, name: str, value: float, target: str, unit: str, met: bool) -> None:
        self._rows.append(
            (name, f"{value:.4g} {unit}".strip(), f"{target} {unit}".strip(), "yes" if met else "NO")
        )
