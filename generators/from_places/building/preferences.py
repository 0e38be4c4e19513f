"""What speaks against each piece, in nats, whatever the plan: its art, and the painter's weights."""

import numpy as np

from generators.from_places.model import PainterModel
from generators.from_places.painter.tiling.states import Neighbours
from generators.from_places.plans.sources import Source
from levelgraph.model.arrays import SIDE_BY_SIDE, Bools, Floats

_STRANGE_ART = 5.0
"""What a piece costs if all that is drawn in it has tiles that the home map lacks."""
_NO_GOAL = 5.0
_BROKEN_MOTIF = 0.15
"""What a mirrored piece costs for each two tiles within it that cannot be mirrored."""


def strangeness_of(source: Source, is_known: Bools, neighbours: Neighbours) -> Floats:
    """For each of an input's areas. `is_known` marks the stacks whose tiles the home map has."""
    x, y = source.areas[0].cells[0]
    is_drawn = neighbours.looks[source.stacks] != neighbours.looks[source.filler[1]]
    is_drawn &= source.materials != source.materials[y, x]
    strange, drawn = (_by_area(source, cells) for cells in (is_drawn & ~is_known[source.stacks], is_drawn))
    return _STRANGE_ART * strange / (drawn + 1)


def breakage_of(source: Source, neighbours: Neighbours) -> Floats:
    """The tiler mirrors the edges of the ground with ease, but not a picture within it."""
    broken = np.zeros(source.stacks.shape)
    for down, (first, second) in enumerate(SIDE_BY_SIDE) if any(source.flips) else ():
        is_unseen = neighbours.are_unseen(source.stacks[first], source.stacks[second], down)
        broken[first] += is_unseen & (source.kinds[first] == source.kinds[second])
    return _BROKEN_MOTIF * _by_area(source, broken)


def aimlessness_of(source: Source) -> Floats:
    """Where a game has goals, a route should end at one that its designer placed."""
    costs = np.zeros(len(source.areas))
    end = max(number for number, area in enumerate(source.areas) if area.way.is_route or not number)
    costs[end] = _NO_GOAL * (
        bool(source.painter.roles.selectors.get("goal")) and "goal" not in source.areas[end].holds
    )
    return costs


def _by_area(source: Source, amounts: np.ndarray) -> Floats:
    return np.bincount(source.owners.ravel(), amounts.ravel(), len(source.areas)).astype(float)


def weighed(source: Source, cells: Floats, factors: Floats) -> Floats:
    """An area takes the weight that its middle has in `cells`, and gains by a prop whose weight is raised."""
    costs = np.zeros(len(source.areas))
    for number, area in enumerate(source.areas):
        x, y = area.cells[len(area.cells) // 2] if area.cells else area.port
        weight = cells[source.turned][y, x] * max(
            (1, *(factors[prop] for *_, prop in source.props.get(number, ())))
        )
        costs[number] = -np.log(weight) if weight else np.inf
    return costs


def cell_weights_of(painter: PainterModel) -> list[Floats]:
    """For each cell, the least weight of the regions that show it if that is below 1, and else the most."""
    least, most = ([np.ones(frame.terrain.shape) for frame in painter.frames] for _ in range(2))
    for region in painter.regions:
        (x, y), (rows, columns) = region.corner, region.cells.shape
        cut = np.s_[y + 1 : y + rows - 1, x + 1 : x + columns - 1]
        least[region.frame][cut] = np.minimum(least[region.frame][cut], region.weight)
        most[region.frame][cut] = np.maximum(most[region.frame][cut], region.weight)
    return [np.where(low < 1, low, high) for low, high in zip(least, most, strict=True)]
