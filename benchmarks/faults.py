"""The fault matrix, on the real ROS 2 graph. Run it after `. .venv/setup.sh`; words pick rows by name."""

import sys
import tempfile
from pathlib import Path

from targets import print_table

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # the tests run some of the same rows

from drivers.harness import ADVISERS
from safety import matrix

HEADER = ("Fault", "Safe after", "Target", "By", "Reported as", "After", "Progress lost", "Target", "Met")


def line(result: matrix.Result) -> tuple[str, ...]:
    row, missed = result.row, matrix.misses(result)
    return (
        row.name,
        f"{result.safe_s:.1f} s",
        f"{row.timeout_s:g} + {matrix.GRACE_S:g} s",
        result.how,
        f"`{row.reason}`",
        f"{result.reported_s:.1f} s",
        f"{result.lost_s:.1f} s",
        f"{matrix.MOST_LOST_S:g} s",
        f"NO: {', '.join(missed)}" if missed else "yes",
    )


def main(words: list[str]) -> int:
    rows = [row for row in matrix.ROWS if not words or any(word in row.name for word in words)]
    if not rows:
        sys.exit(f"no such row; there are: {', '.join(row.name for row in matrix.ROWS)}")
    results = []
    with tempfile.TemporaryDirectory() as folder, matrix.afloat(Path(folder), without=()) as rig:
        rig.start_mission()
        for row in rows:
            results.append(matrix.measure(rig, row))
            print(*line(results[-1]), sep=" | ", file=sys.stderr)
        sails_on = matrix.sails_on_without(rig, ADVISERS)
    print_table(HEADER, map(line, results))
    print(f"The survey goes on without {', '.join(ADVISERS)}: {'yes' if sails_on else 'NO'}")
    return int(any(map(matrix.misses, results)) or not sails_on)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
