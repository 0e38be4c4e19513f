"""How well a finished layout holds together. No measure of the map's play or style enters it."""

import numpy as np

from generators.from_places.plans.branches import OUTLINE, ROUTE
from generators.from_places.plans.exits import entrance
from generators.from_places.plans.layout import Layout
from generators.from_places.plans.offers import FEW
from generators.from_places.plans.setting import Setting
from generators.from_places.plans.stock import Stock
from levelgraph.play.places.moves import reach

_UNMET, _HOLE, _USUAL_OUTLINE = 0.3, 0.5, 100
"""What a cell costs that is not what a piece had there, and one that is open to where no piece is. In a map
with more outline than is usual, each counts for less."""
_PIECES = 4.0
"""How many times the mean of its pieces' own costs counts."""
_COPIED = 80.0
"""What it costs to have all of its outline beyond the allowance from one input. Less costs as its square."""
_A_COPY, MOSTLY_COPIED = 50.0, 0.7
"""What is added once one input gives this share."""
_OUT_OF_PROPORTION = 40.0
"""What it costs that its floors reach e times too far, or that a short cut is so much shorter."""
_OPEN_LOOP = 5.0


def misfit_of(layout: Layout, setting: Setting, stock: Stock) -> float:
    mosaic, placements = layout.mosaic, [room.placed for room in layout.rooms.values()]
    laid = [stock.numbers[placed.piece] for placed in placements]
    joins = _UNMET * sum(map(mosaic.unmet, placements)) + _HOLE * mosaic.holes()
    outlines = np.bincount(stock.frames[laid], stock.amounts[laid, OUTLINE])
    # Joins count for each cell of outline, or the emptiest layout would win.
    joins *= min(_USUAL_OUTLINE, setting.amounts[OUTLINE]) / max(1, outlines.sum())
    copied = max(0, outlines.max() / max(1, outlines.sum()) - setting.allowance)
    ys, xs = (mosaic.floors >= 0).nonzero()
    room = np.diff(np.reshape(entrance(setting, stock).room, (2, 2)))[:, 0]
    ratios = np.log((np.array([np.ptp(xs), np.ptp(ys)]) + setting.slack) / (room + setting.slack))
    # The plan says how long the route is. A short cut makes part of it pointless.
    steps = reach(mosaic.terrain(), placements[0].cells[:1], setting.player).steps
    taken = max(steps[y, x] for x, y in placements[-1].cells)
    skipped = np.log(max(1, (stock.amounts[laid, ROUTE].sum() + FEW[ROUTE]) / (taken + FEW[ROUTE])))
    proportions = _OUT_OF_PROPORTION * ((ratios**2).sum() + skipped**2)
    return float(
        joins
        + _PIECES * setting.costs[laid].mean()
        + _COPIED * setting.daring * copied**2
        + _A_COPY * (copied + setting.allowance > MOSTLY_COPIED)
        + proportions
        + _OPEN_LOOP * layout.open_loops
    )
