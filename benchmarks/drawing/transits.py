"""The bundled strait, sailed in lockstep until part way: what the boat has learnt, and its route by then."""

from collections import defaultdict

import numpy as np

from drawing.maps import current_key, currents, dots, dots_key, framed, places, sheet, stroke_key
from trackline import topics
from trackline.formats.scenario_file import load_scenario
from trackline.simulation.lockstep import Lockstep
from trackline.world.currents.belief import Belief

SAILED_S = 400.0
_KEY_MPS = 0.3


def draw():
    world, heard = load_scenario("strait"), defaultdict(list)
    run = Lockstep(world, 0, lambda topic, message: heard[topic].append(message))
    run.start(unattended=True)
    while run.now < SAILED_S:
        run.tick()
    chart, model, routes = world.site.chart, heard[topics.CURRENT_MODEL][-1], heard[topics.ROUTE]
    belief, view = Belief(world.site.forecast, model), framed(0, 20, 500, 280, columns=2)

    def at(time_s, points):
        return np.column_stack([points, np.full(len(points), time_s)])

    def forecast(points):
        return world.site.forecast.along(at(run.now - model.epoch_s, points))

    def truth(points):
        return world.conditions.current.along(at(run.now - model.epoch_s, points))

    def learnt(points):
        return belief.at(at(run.now, points))[0] - forecast(points)

    def arrows(flow):
        return currents(view, flow, _KEY_MPS, chart)

    first = view.path(places(routes[0].points), "grey dashed")
    track = view.path(places(each.state for each in heard[topics.TRUTH]), "blue")
    latest, samples = (
        view.path(places(routes[-1].points), "orange"),
        dots(view, places(model.samples), "green"),
    )
    maps = {
        "The forecast": [arrows(forecast), first],
        "The truth": [arrows(truth), track],
        f"What was learnt in {SAILED_S:g} s, to add to the forecast": [
            arrows(learnt),
            first,
            latest,
            samples,
        ],
        "The truth less the forecast": [arrows(lambda points: truth(points) - forecast(points)), track],
    }
    keys = [
        stroke_key("grey dashed", "First route"),
        stroke_key("orange", "Replanned route"),
        stroke_key("blue", "Track so far"),
        dots_key("green", "Measurements"),
        current_key(_KEY_MPS),
    ]
    return sheet(view, maps, keys, chart=chart, columns=2)
