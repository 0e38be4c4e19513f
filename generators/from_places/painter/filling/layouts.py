"""Deriving a map's large layout: where its route starts, and the legs by which it goes on."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell, Challenge, Leg
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.zones import zone_of

_DRAWS = 12
_MOST_LEGS = 12


class Waypoint(NamedTuple):
    """Counted with the canvas's rim."""

    x: int
    y: int
    challenge: Challenge | None = None


def waypoints(brief: Brief, start: Cell, rng: np.random.Generator) -> list[Waypoint]:
    """Of a few derivations from the start's zone, the one that is nearest in length to the frame's route."""
    rules = defaultdict(list)
    for leg in brief.habits.grammar.legs:
        if leg.weight > 0:
            rules[leg.symbol].append(leg)
    frame_height, frame_width = brief.frame.terrain.shape
    share = (start[0] - 1) / max(1, brief.width - 1), (start[1] - 1) / max(1, brief.height - 1)
    symbol = zone_of(share, brief.width, brief.height)
    if symbol not in rules:
        symbol = zone_of(share, frame_width, frame_height)
    drawn = [_placed(_derived(rules, symbol, rng), brief, rng) for _ in range(_DRAWS)]

    def misfit(points: list[Waypoint]) -> float:
        cells = [start, *(point[:2] for point in points)]
        length = sum(abs(x - to_x) + abs(y - to_y) for (x, y), (to_x, to_y) in pairwise(cells))
        # A route that comes back to where it has been is only a short one with a loop.
        loops = sum(
            math.dist(one, other) < brief.side / 2
            for at, one in enumerate(cells)
            for other in cells[at + 2 :]
        )
        return abs(math.log((length + 1) / (1.1 * brief.route + 1))) + 0.3 * loops

    across = Waypoint(brief.width + 1 - start[0], brief.height + 1 - start[1])
    return min(filter(None, drawn), key=misfit, default=[across])


def _derived(rules: dict[str, list[Leg]], symbol: str, rng: np.random.Generator) -> list[Leg]:
    legs: list[Leg] = []
    while symbol in rules and len(legs) < _MOST_LEGS:
        sums = np.cumsum([leg.weight for leg in rules[symbol]])
        legs.append(rules[symbol][np.searchsorted(sums, rng.random() * sums[-1], "right")])
        symbol = legs[-1].rest
    return legs


def _placed(legs: list[Leg], brief: Brief, rng: np.random.Generator) -> list[Waypoint]:
    """Each point is shaken a little, less so near an edge."""
    points = []
    for leg in legs:
        shaken = (share + 0.2 * min(share, 1 - share) * rng.uniform(-1, 1) for share in leg.to)
        x, y = (
            1 + round(share * (size - 1))
            for share, size in zip(shaken, (brief.width, brief.height), strict=True)
        )
        points.append(Waypoint(x, y, leg.challenge))
    return points
