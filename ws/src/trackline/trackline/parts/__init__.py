"""For each part in `graph.py`, a file that declares its inputs, outputs, services and timers."""

from dataclasses import dataclass
from pathlib import Path

from trackline.scenario import Site


@dataclass(frozen=True)
class Given:
    """All that a part is handed."""

    site: Site
    seed: int = 0
    state: Path | None = None  # the folder for what must outlive a restart
    is_lazy: bool = False  # compile kernels when they are first needed, and not before it is ready
