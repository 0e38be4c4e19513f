"""What hangs on each area of an input: how much there is of it, and how closely it lies to the rest."""

import numpy as np

from generators.from_places.plans.cells import WALL
from generators.from_places.plans.sources import Source
from levelgraph.model.arrays import SIDE_BY_SIDE, Floats
from levelgraph.model.places import DEADLY, EMPTY, SOLID
from levelgraph.play.places.moves import beside, reach

OUTLINE, THINGS, ROUTE, HAZARDS = AMOUNTS = range(4)
"""The cells of outline, the objects, the steps of the route and the deadly cells, those of pits too."""
_AIR = 0.3
"""Between walls, a border in the plain air counts for this much of one through the ground."""
_THINGS = ("objects", "role:goal", "role:enemy", "role:collectible")


def amounts_of(source: Source) -> Floats:
    """A row of `AMOUNTS` for each area. A step of the route that a short cut passes by counts below 0."""
    amounts, terrain, tallies = (
        np.zeros((len(source.areas), len(AMOUNTS))),
        source.terrain,
        source.painter.tallies,
    )
    if not source.areas:
        return amounts
    outline = np.zeros(terrain.shape, bool)
    for first, second in SIDE_BY_SIDE:
        outline[second] |= terrain[first] != terrain[second]
    hazards = (terrain == DEADLY) & beside(source.interior & (terrain < SOLID))
    hazards[-1] |= source.is_side & source.interior[-1] & (terrain[-1] == EMPTY)
    for column, cells in ((OUTLINE, outline), (HAZARDS, hazards)):
        amounts[:, column] = np.bincount(source.owners[cells], minlength=len(amounts))
    for number, props in source.props.items():
        amounts[number, THINGS] = sum(max(tallies[prop][key] for key in _THINGS) for *_, prop in props)
    steps = reach(terrain, source.areas[0].cells[:1], source.player).steps
    route = [number for number, area in enumerate(source.areas) if area.way.is_route or area.parent < 0]
    for number, onward in zip(route, [*route[1:], None], strict=True):
        x, y = source.areas[number].port
        amounts[number, ROUTE] = max(
            steps[to_y, to_x] - steps[y, x]
            if min(steps[y, x], steps[to_y, to_x]) >= 0
            else abs(to_x - x) + abs(to_y - y)
            for to_x, to_y in ([source.areas[onward].port] if onward else source.areas[number].cells)
        )
    return amounts


def summed_by_branch(source: Source, own: Floats) -> Floats:
    """For each area, its own values and those of all that hangs on it."""
    sums = own.copy()
    for number in range(len(sums) - 1, 0, -1):
        sums[source.areas[number].parent] += sums[number]
    return sums


def tangles_of(source: Source) -> Floats:
    """For each area, how long its branch's border is, apart from that with its parent. A swap breaks that."""
    count = len(source.areas)
    tangles, borders = np.zeros(count), np.zeros(count * count)
    air = np.bincount(source.materials[source.interior & (source.terrain == EMPTY)], minlength=1).argmax()
    weights = np.where(source.materials == air, _AIR * (not source.is_open), source.depths <= WALL)
    for first, second in SIDE_BY_SIDE if count else ():
        codes = source.owners[first] * count + source.owners[second]
        borders += np.bincount(
            codes.ravel(), np.minimum(weights[first], weights[second]).ravel(), len(borders)
        )
    for code in np.flatnonzero(borders).tolist():
        pair = divmod(code, count)
        ends = sorted(pair)
        # Areas are numbered depth first, so the later of two is never above the other in the tree.
        while ends[0] != ends[1]:
            parent = source.areas[ends[1]].parent
            tangles[ends[1]] += borders[code] * ({ends[1], parent} != set(pair))
            ends = sorted((ends[0], parent))
    return tangles
