"""The page and the picture of a mission that has been checked."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from trackline.evaluation.check.findings import J_PER_WH, Findings
from trackline.evaluation.pages import wording
from trackline.evaluation.pages.map_view import LAND, WIDTH, View, scale_bar
from trackline.evaluation.pages.page import Markup, figures, join, legend, listing, page, section, tag
from trackline.geometry.outlines import Point
from trackline.scenario import Site
from trackline.tasks.sample import Sample
from trackline.tasks.survey import Survey

_MAX_LABELS = 30


def check_report(
    name: str, what: str, site: Site, findings: Findings | None, problems: Sequence[str], notes: Sequence[str]
) -> str:
    """There are no findings where there is nothing to sail."""
    return page(
        f"Check of {name}",
        tag("h1", name),
        tag("p", what),
        _figures(findings) if findings else "",
        listing("Problems", [], [[text] for text in problems]),
        section("Map", _map(site, findings)),
        listing("Notes", [], [[text] for text in notes]),
    )


def stops_of(findings: Findings | None) -> list[Point]:
    tasks = findings.scenario.mission.tasks if findings else ()
    return [point for task in tasks if not isinstance(task, Survey | Sample) for point in task.places()]


def points_to_show(site: Site, findings: Findings | None) -> list[Point]:
    """The work, and the fence unless that would make the work small."""
    points: list[Point] = []
    if findings is not None:
        points += [point for task in findings.scenario.mission.tasks for point in task.places()]
        points += findings.preview.path
    fence = [(x, y) for ring in (site.fence.rings if site.fence else ()) for x, y in ring.tolist()]
    if fence and (not points or np.ptp(fence, axis=0).max() < 3 * np.ptp(points, axis=0).max()):
        points += fence
    if not points and site.chart is not None:
        points += [site.chart.bounds[:2], site.chart.bounds[2:]]
    return points or [(0.0, 0.0)]


def _figures(findings: Findings) -> Markup:
    cost, vessel = findings.preview.cost, findings.scenario.site.vessel
    items = [
        ("Time", wording.clock(cost.time_s), "without traffic"),
        ("Distance", wording.amount(cost.distance_m / 1000, "km", 2), "turns included"),
        (
            "Energy",
            wording.amount(cost.energy_j / J_PER_WH, "Wh", 0),
            f"{findings.battery_share:.0%} of the battery",
        ),
        ("Vessel", vessel.name, wording.amount(vessel.battery_wh, "Wh", 0)),
    ]
    if findings.line_m:
        share = wording.percent(1.0 - findings.gap_m / findings.line_m)
        items.append(("Can be sailed", share, f"of {wording.amount(findings.line_m, 'm', 0)} of line"))
    return figures(*items)


def _map(site: Site, findings: Findings | None) -> Markup:
    view = View.around(np.array(points_to_show(site, findings)), site.chart)
    picture = tag(
        "svg",
        view.background(site.chart),
        *(_work(view, findings) if findings else ()),
        *(view.path(ring, "fence") for ring in (site.fence.rings if site.fence else ())),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
        role="img",
        aria_label="Map of the mission",
    )
    return join([picture, _legend(site, findings)])


def _work(view: View, findings: Findings) -> Iterator[Markup]:
    result, mission = findings.preview, findings.scenario.mission
    for whole in mission.pieces:
        yield view.path(whole.ends, "line", tag("title", f"Line {mission.line_title(whole.line)}"))
    for gap in result.gaps:
        title = f"Line {mission.line_title(gap.piece.line)}: {wording.reason(gap.reason)}"
        yield view.path(gap.piece.ends, "gap", tag("title", title))
    for task in findings.scenario.mission.tasks:
        if isinstance(task, Sample):
            outline = shapely.Polygon(task.area) if task.area else shapely.box(*task.bounds)
            yield view.path(list(outline.exterior.coords), "target", tag("title", "Sampled"))
    yield view.path(result.path, "track")
    yield from (_dot(view, point, "target") for point in stops_of(findings))
    yield from (
        _dot(view, miss.point, "gap", tag("title", wording.reason(miss.reason))) for miss in result.misses
    )
    yield _dot(view, result.path[0], "start")
    labelled = [(mission.line_title(whole.line), whole.ends[0]) for whole in mission.pieces]
    labelled = labelled or [(str(number), point) for number, point in enumerate(stops_of(findings), 1)]
    for title, point in labelled if len(labelled) <= _MAX_LABELS else ():
        across, down = view.pixel(*point)
        yield tag("text", title, x=across, y=down - 8, text_anchor="middle")


def _dot(view: View, point: Point, style: str, *children: Markup) -> Markup:
    across, down = view.pixel(*point)
    return tag("circle", *children, cx=across, cy=down, r=4.0, class_=style)


def _legend(site: Site, findings: Findings | None) -> Markup:
    strokes = [
        (findings, "track", "Expected way, without its turns"),
        (findings and findings.line_m, "line", "Survey line"),
        (findings and (findings.gap_m or findings.preview.misses), "gap", "Cannot be reached"),
        (site.fence, "fence", "Fence"),
    ]
    dots = [(findings, "start", "Start"), (stops_of(findings), "target", "Waypoint")]
    keys = [(tag("circle", cx=13, cy=6, r=4, class_=style), text) for used, style, text in dots if used]
    keys += [(tag("path", d="M0,6H26", class_=style), text) for used, style, text in strokes if used]
    if site.chart is not None:
        keys.append((tag("rect", width=26, height=12, fill=LAND), "Land or unsafe water"))
    return legend(keys)
