"""A map's route, and the rules for large layouts that are learned from routes."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import dropwhile

import numpy as np
from scipy.ndimage import binary_dilation

from generators.from_places.model import Cell, Challenge, Leg
from generators.from_places.zones import zone_of
from levelgraph.graphs.areas import Areas, areas_of
from levelgraph.model.arrays import Bools
from levelgraph.model.places import CLIMBABLE, DEADLY, Place
from levelgraph.model.roles import Roles
from levelgraph.play.places.moves import footholds, reach
from levelgraph.play.places.outcomes import Outcome, play

_LEGS = 6


@dataclass(frozen=True)
class Route:
    outcome: Outcome
    areas: Areas
    reached: Bools
    way: list[Cell]
    """From its first foothold, the shortest way to the goal that counts, or else to the furthest foothold."""
    challenges: list[Challenge]
    """What each of its cells asks of the player."""


def route_of(place: Place, roles: Roles) -> Route:
    outcome, terrain, player = play(place, roles), place.terrain, roles.player
    standing, reached = footholds(terrain, player), outcome.steps >= 0
    way: list[Cell] = []
    if outcome.start is not None:
        found = reach(terrain, [outcome.start], player)
        ends = binary_dilation(place.covered("goal")) & (found.steps >= 0)
        if not (outcome.won and ends.any()):
            ends = standing & (found.steps >= 0)
        elif roles.need == "any":
            ends &= found.steps == found.steps[ends].min()
        if ends.any():
            y, x = np.unravel_index(np.where(ends, found.steps, -1).argmax(), ends.shape)
            way = list(dropwhile(lambda cell: not standing[cell[::-1]], found.way_to((int(x), int(y)))))
    if 2 * np.count_nonzero(reached & standing) < np.count_nonzero(standing) and not outcome.won:
        # The game has a move that our player lacks, so the rest of the map is worth learning from too.
        reached = reached | standing
    dangers = binary_dilation(terrain == DEADLY, np.ones((3, 3), bool))
    challenges: list[Challenge] = [
        "danger"
        if dangers[y, x]
        else "climb"
        if terrain[y, x] == CLIMBABLE
        else "walk"
        if standing[y, x]
        else "jump"
        for x, y in way
    ]
    return Route(outcome, areas_of(terrain, player, place.covered("lock")), reached, way, challenges)


def detour_of(place: Place, outcome: Outcome, roles: Roles) -> int:
    """The steps of the route beyond the straight way: what jumps, climbs and walls add."""
    if outcome.start is None:
        return 0
    ends = np.argwhere(place.covered("goal") if place.having("goal") else outcome.steps == outcome.route)
    if not len(ends):
        return 0
    straight = np.abs(ends - outcome.start[::-1]).sum(1)
    return max(0, outcome.route - int(straight.max() if roles.need == "all" else straight.min()))


def hardest(challenges: Iterable[Challenge]) -> Challenge:
    met = set(challenges)
    return "danger" if "danger" in met else "climb" if "climb" in met else "jump" if "jump" in met else "walk"


def legs_of(routes: Iterable[Route]) -> tuple[Leg, ...]:
    counts = Counter(leg for route in routes for leg in _legs(route))
    return tuple(sorted(leg._replace(weight=count) for leg, count in counts.items()))


def _legs(route: Route) -> Iterator[Leg]:
    height, width = route.reached.shape
    if len(route.way) < 2:
        return
    points = [(round(x / max(1, width - 1), 2), round(y / max(1, height - 1), 2)) for x, y in route.way]
    zone, last = zone_of(points[0], width, height), 0
    for number in range(1, _LEGS + 1):
        at = number * (len(points) - 1) // _LEGS
        while route.challenges[at] == "jump" and at + 1 < len(points):
            at += 1
        rest = "" if number == _LEGS else zone_of(points[at], width, height)
        if rest != zone:
            yield Leg(zone, 1, points[at], hardest(route.challenges[last : at + 1]), rest)
            zone, last = rest, at
