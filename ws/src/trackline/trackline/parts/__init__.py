"""For each part in `graph.py`, a file that declares its inputs, outputs, services and timers."""

from dataclasses import dataclass
from pathlib import Path

from trackline import topics
from trackline.scenario import Site
from trackline.wiring import Host
from trackline.world.site_map import SiteMap


@dataclass(frozen=True)
class Given:
    """All that a part is handed."""

    site: Site
    seed: int = 0
    state: Path | None = None  # the folder for what must outlive a restart
    is_lazy: bool = False  # compile kernels when they are first needed, and not before it is ready


def live_map(host: Host, site: Site) -> SiteMap:
    """A copy of the site map that follows the executive's."""
    site_map = site.new_map()
    host.subscribe(topics.KEEP_OUTS, lambda told: site_map.set_keep_outs(told.keep_outs))
    return site_map
