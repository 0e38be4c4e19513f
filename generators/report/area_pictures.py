"""The terminals of a grammar of places in the game's art: a crop of an input's area with its label."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from PIL import Image

from generators.from_places.model import PainterModel
from generators.from_places.plans.model import PlanGrammar
from generators.report.place_pictures import crop_map, fitted, in_tiles
from generators.report.showcase import shows_own_art
from grammar.model import Production
from levelgraph.drawing.paintings import Painter, Painting
from levelgraph.model.game import Game
from levelgraph.model.places import place_of

_CELL, _ROOM = 14, 126
_MOST_CELLS = np.array([24, 18])
_AROUND = {"side": ((1, 2), (1, 1)), "top": ((1, 1), (1, 1))}
"""The cells that are shown before and after an area's floor, each across and down."""
_PROP_REACH = 6
"""A prop whose foot is so far outside a crop may still show in it."""


class _Sample(NamedTuple):
    frame: int
    area: int
    ways: frozenset[tuple[str, bool]]
    """Its edges' labels, each with whether it leads in."""


def area_pictures(
    plans: PlanGrammar, painter: PainterModel, game: Game, numbers: Iterable[int]
) -> dict[int, dict[int, Image.Image]]:
    """By production and node. A loop has none, nor has a label that no input has."""
    samples = defaultdict(list)
    for frame, example in enumerate(plans.examples):
        ways = [{(str(area.way), True)} for area in example.areas]
        for area in example.areas[1:]:
            ways[area.parent].add((str(area.way), False))
        for number, area in enumerate(example.areas):
            if area.cells:
                samples[area.label].append(_Sample(frame, number, frozenset(ways[number])))
    chosen = {
        number: {
            node: _likest(samples[label], production, node)
            for node, label in enumerate(production.graph.labels)
            if label in samples
        }
        for number in numbers
        for production in [plans.grammar.productions[number]]
    }
    used = dict.fromkeys(sample for own in chosen.values() for sample in own.values())
    pictures = _drawn(used, plans, painter, game)
    return {number: {node: pictures[each] for node, each in own.items()} for number, own in chosen.items()}


def _likest(samples: list[_Sample], production: Production, node: int) -> _Sample:
    ways = {(edge.label, edge.target == node) for edge in production.graph.edges if node in edge[:2]}
    ways |= {(link.edge, link.direction == "in") for link in production.connections if link.node == node}
    return min(samples, key=lambda sample: len(sample.ways ^ ways))


def _drawn(
    samples: Iterable[_Sample], plans: PlanGrammar, painter: PainterModel, game: Game
) -> dict[_Sample, Image.Image]:
    artist, (before, after) = Painter(_CELL), _AROUND[painter.roles.player.view]
    arts: dict[_Sample, tuple[Painting | Image.Image, tuple[int, ...]]] = {}
    for sample in samples:
        example = plans.examples[sample.frame]
        cells = np.array(example.areas[sample.area].cells)
        low = (cells.min(0) - before).clip(0)
        (left, top), (right, bottom) = low.tolist(), np.minimum(cells.max(0) + after + 1, low + _MOST_CELLS)
        props = [
            (x - left, y - top, prop)
            for x, y, prop in example.props
            if left - _PROP_REACH <= x < right + _PROP_REACH and top <= y < bottom + _PROP_REACH
        ]
        stacks = example.stacks[top:bottom, left:right]
        found = crop_map(painter, painter.frames[sample.frame], stacks, props)
        if shows_own_art(found, game):
            arts[sample] = artist.paint(found, place_of(found, painter.roles), painter.roles), stacks.shape
        else:
            arts[sample] = in_tiles(found, None, painter, game), stacks.shape
    # Only now is it known which layers only help.
    return {
        sample: fitted(artist.image_of(art) if isinstance(art, Painting) else art, shape, _CELL, _ROOM)
        for sample, (art, shape) in arts.items()
    }
