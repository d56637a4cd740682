"""What sailing one arc does to a vertex: its cost, and the spans it covers."""

import math

from trackline.compiled import Floats, kernel
from trackline.geometry.angles import wrap
from trackline.geometry.segment import within_band
from trackline.geometry.trajectory import COURSE, CURVATURE, DURATION, END_SPEED, SPEED, TIME, point_on_arc
from trackline.planning.problem import MAX_SPANS, REACH, STATION, SURVEY, VIA_X, Problem, Record, Rules
from trackline.planning.traffic import Move, contact_cost
from trackline.world.chart import clearance

# Costs in seconds. The gentle ones stay below the second gained by each second of progress, so that
# they shape a plan but never stop the boat from going on.
_TURN_COST = 0.25  # a radian
_COMFORT_RATE = 0.4  # at the edge of the margin
_MARGIN_SHARE = 0.2  # of the collision penalty, at the shore
_GRAZE_COST = 5.0  # for each approach to the margin, however brief, or plans would shave every corner
_PERIL_MARGINS = 3.0
_OFF_LINE_RATE = 1.5  # at the edge of the band
_SWINGING_RATE = 2.5  # at the fastest turn that covers
_SKIPPING_COST = 2.0  # a metre of span forgotten, so that skipping is a last resort and not a short cut
_IDLING_RATE = 0.1  # at full speed, when there is time to spare


@kernel
def _peril(rules: Rules, room: float) -> float:
    """1 at the edge of the margin, falling to 0 a little way out."""
    return max((_PERIL_MARGINS - room / rules.land_margin) / (_PERIL_MARGINS - 1.0), 0.0) ** 2


@kernel
def _land_cost(problem: Problem, move: Move) -> float:
    """Infinite where the move goes aground. Each step is shorter than the distance to land."""
    rules = problem.rules
    comfort = max(rules.land_comfort, _PERIL_MARGINS * rules.land_margin)
    length, share, cost = math.sqrt(move.dx**2 + move.dy**2) + 1e-9, 0.0, 0.0
    room = clearance(problem.land, move.x, move.y)
    while share < 1.0:
        step = min(max(room - comfort, 0.4 * room, 0.004) / length, 1.0 - share)
        share += step + 1e-12
        before, room = room, clearance(problem.land, move.x + share * move.dx, move.y + share * move.dy)
        if room <= rules.land_floor:
            return math.inf
        if room < comfort:
            rate = _COMFORT_RATE * min((comfort - room) / (comfort - rules.land_margin), 1.0) ** 2
            rate += _MARGIN_SHARE * rules.penalty * max(1.0 - room / rules.land_margin, 0.0)
            cost += rate * step * move.duration + _GRAZE_COST * max(
                _peril(rules, room) - _peril(rules, before), 0.0
            )
    return cost


@kernel
def _move_span(vertex: Record, source: int, place: int) -> None:
    vertex.leg[place] = vertex.leg[source]
    vertex.low[place], vertex.high[place] = vertex.low[source], vertex.high[source]


@kernel
def _cut(vertex: Record, span: int, start: float, end: float, slack: float) -> None:
    """Take the stretch from `start` to `end`, in the order sailed, out of a span."""
    low, high = min(start, end), max(start, end)
    keep_below = low - vertex.low[span] > (slack if start < end else 1e-3)
    keep_above = vertex.high[span] - high > (1e-3 if start < end else slack)
    skipped = low - vertex.low[span] if start < end else vertex.high[span] - high
    if skipped <= slack:
        vertex.cost += _SKIPPING_COST * max(skipped, 0.0)
    if keep_below and keep_above:
        if vertex.spans < MAX_SPANS and high - low > 0.25 * slack:  # merely crossing a line covers nothing
            for place in range(vertex.spans, span, -1):
                _move_span(vertex, place - 1, place)
            vertex.spans += 1
            vertex.high[span], vertex.low[span + 1] = low, high
    elif keep_below:
        vertex.high[span] = low
    elif keep_above:
        vertex.low[span] = high
    else:
        vertex.spans -= 1
        for place in range(span, vertex.spans):
            _move_span(vertex, place + 1, place)


@kernel
def _cover(problem: Problem, vertex: Record, move: Move, turn_rate: float) -> float:
    """Cut what the move covers from the spans. Returns the share of it sailed when the last one ended."""
    rules, ended = problem.rules, 0.0
    for span in range(vertex.spans - 1, -1, -1):
        leg = problem.legs[vertex.leg[span]]
        x, y = move.x - leg.x, move.y - leg.y
        left, leftward = y * leg.cos - x * leg.sin, move.dy * leg.cos - move.dx * leg.sin
        along, onward = x * leg.cos + y * leg.sin, move.dx * leg.cos + move.dy * leg.sin
        first, last = within_band(left, leftward, rules.band)
        middle, half = (
            0.5 * (vertex.low[span] + vertex.high[span]),
            0.5 * (vertex.high[span] - vertex.low[span]),
        )
        enters, leaves = within_band(along - middle, onward, half)
        first, last = max(first, enters), min(last, leaves)
        if first < last and abs(onward) > abs(leftward):
            off = 0.5 * (abs(left + first * leftward) + abs(left + last * leftward)) / rules.band
            rate = _OFF_LINE_RATE * off + _SWINGING_RATE * (turn_rate / rules.steady_turn_rate) ** 2
            vertex.cost += rate * (last - first) * move.duration
            _cut(vertex, span, along + first * onward, along + last * onward, rules.slack)
            ended = max(ended, last)
    return ended


@kernel
def _arrive(problem: Problem, vertex: Record, move: Move) -> float:
    """If the move enters the goal's circle, end the work and return the share of it sailed by then."""
    x, y = move.x - problem.legs[0].x, move.y - problem.legs[0].y
    squared, toward = move.dx**2 + move.dy**2 + 1e-12, -(x * move.dx + y * move.dy)
    outside = x * x + y * y - problem.rules.goal_radius**2
    spare = toward * toward - squared * outside
    share = 0.0 if outside <= 0.0 else (toward - math.sqrt(spare)) / squared if spare >= 0.0 else -1.0
    if 0.0 <= share <= 1.0:
        vertex.spans = 0
    return share


@kernel
def _work(problem: Problem, vertex: Record, move: Move, turn_rate: float) -> float:
    """Do the move's share of the work, and return the time that is charged for it."""
    rules = problem.rules
    if vertex.spans == 0:
        return 0.0
    if rules.goal == STATION:
        away = math.hypot(move.x + move.dx - problem.legs[0].x, move.y + move.dy - problem.legs[0].y)
        return move.duration * min(max(away / rules.goal_radius - 1.0, 0.0), 1.0)
    share = 1.0
    if rules.goal == REACH:
        share = _arrive(problem, vertex, move)
    elif rules.goal == SURVEY and turn_rate <= rules.steady_turn_rate:
        share = _cover(problem, vertex, move, turn_rate)
    if vertex.spans > 0:
        return move.duration
    vertex.done_s = move.time_s + share * move.duration
    return share * move.duration


@kernel
def _straying_cost(rules: Rules, arc: Floats, speed: float) -> float:
    manoeuvre = rules.manoeuvre
    off = abs(speed - manoeuvre.speed) / rules.speed
    if not math.isnan(manoeuvre.course):
        off += abs(wrap(arc[COURSE] + 0.5 * arc[CURVATURE] * speed * arc[DURATION] - manoeuvre.course))
    return float(rules.straying_rate * off * min(arc[DURATION], manoeuvre.until_s - arc[TIME]))


@kernel
def sail_arc(problem: Problem, vertex: Record, arc: Floats) -> bool:
    """Move the vertex to the end of the arc, which is short enough to be taken as its chord."""
    rules, duration = problem.rules, arc[DURATION]
    end = point_on_arc(arc, arc[TIME] + duration)
    move = Move(vertex.x, vertex.y, end.x - vertex.x, end.y - vertex.y, arc[TIME], duration)
    land = _land_cost(problem, move)
    if land == math.inf:
        return False
    traffic, inside_s = contact_cost(rules, problem.near, move)
    speed = 0.5 * (arc[SPEED] + arc[END_SPEED])
    turn_rate = abs(arc[CURVATURE]) * speed
    time_s = _work(problem, vertex, move, turn_rate)
    vertex.cost += time_s + land + traffic + _TURN_COST * turn_rate * duration
    if rules.goal == STATION or not math.isnan(problem.detour[VIA_X]):
        vertex.cost += _IDLING_RATE * duration * speed / rules.speed
    if arc[TIME] < rules.manoeuvre.until_s:
        vertex.cost += _straying_cost(rules, arc, speed)
    vertex.contact_s += inside_s
    vertex.sailed += speed * duration
    vertex.time_s, vertex.x, vertex.y, vertex.course, vertex.speed = end
    return True
