"""What a written plan says of where its pieces lay, so that it is built the same way again after an edit."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from generators.from_places.building.materials import Materials
from generators.from_places.given.plan import GivenPlan
from generators.from_places.model import Cell
from generators.from_places.plans.layout import Link
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.sources import Source
from generators.from_places.plans.stretching import Placement, Span

_LONGEST_SIDE = 2000
"""No map has a longer one, so a larger number is a slip."""


class Passage(NamedTuple):
    cells: list[Cell]
    """Outside all areas, with those of the lock."""
    lock: list[Cell]


@dataclass(frozen=True, eq=False)
class Hints:
    home: Source
    size: tuple[int, int] = (0, 0)
    placed: dict[int, Placement] = field(default_factory=dict)
    passages: dict[Link, Passage] = field(default_factory=dict)

    def without(self, nodes: set[int]) -> "Hints":
        placed = {node: own for node, own in self.placed.items() if node not in nodes}
        passages = {link: own for link, own in self.passages.items() if nodes.isdisjoint(link[:2])}
        return Hints(self.home, self.size, placed, passages) if placed else Hints(self.home)


def hints_in(plan: GivenPlan, materials: Materials) -> Hints | None:
    """What does not fit the grammar is passed over, since the plan may have been made with another."""
    graph: nx.Graph[Any] = plan.graph
    homes = (
        s for s in materials.sources if materials.painter.frames[s.frame].name == graph.graph.get("home")
    )
    home, size = next(homes, None), _numbers([graph.graph.get("width"), graph.graph.get("height")])
    if not (home and home.areas and size) or min(size) < 1:
        return None
    hints, taken = Hints(home, (size[0], size[1])), set[Cell]()
    for node, (_, attributes) in enumerate(graph.nodes(data=True)):
        placed, cells = (
            _placement(attributes.get("piece"), materials, hints.size),
            _cells(attributes, "cells"),
        )
        # A node that was copied from another has that one's cells.
        if placed and cells and set(cells) <= set(placed.cells) - taken:
            hints.placed[node] = placed
            taken.update(cells)
    numbers: Mapping[Hashable, int] = {name: number for number, name in enumerate(graph)}
    links = {frozenset(link[:2]): link for link in plan.links}
    for one, other, attributes in graph.edges(data=True):
        link = links[frozenset((numbers[one], numbers[other]))]
        passage = Passage(_cells(attributes, "cells"), _cells(attributes, "lock_cells"))
        is_inside = all(0 <= x < size[0] and 0 <= y < size[1] for x, y in passage.cells + passage.lock)
        is_same = "cells" in attributes and bool(passage.lock) == bool(link.lock)
        if is_inside and is_same and hints.placed.keys() >= set(link[:2]):
            hints.passages[link] = passage
    return hints if hints.placed else None


def _numbers(values: object) -> list[int]:
    if isinstance(values, list) and all(type(own) is int and abs(own) <= _LONGEST_SIDE for own in values):
        return values
    return []


def _cells(attributes: Mapping[str, Any], key: str) -> list[Cell]:
    listed = attributes.get(key)
    pairs = map(_numbers, listed if isinstance(listed, list) else ())
    return [(pair[0], pair[1]) for pair in pairs if len(pair) == 2]


def _placement(written: object, materials: Materials, size: tuple[int, int]) -> Placement | None:
    """From what `Reading.annotate` wrote."""
    pieces = materials.stock.pieces
    if not isinstance(written, dict) or type(number := written.get("number")) is not int:
        return None
    if not (0 <= number < len(pieces) and pieces[number].area.cells):
        return None
    piece: Piece = pieces[number].bare if written.get("is_bare") else pieces[number]
    spans = []
    for key, lines in zip(("columns", "rows"), piece.window.lines, strict=True):
        borders = np.array(_numbers(written.get(key)), np.int64)
        if len(borders) != len(lines.costs) + 1 or (np.diff(borders) < 0).any():
            return None
        shown = np.repeat(np.arange(len(lines.costs)), np.diff(borders))
        spans.append(Span(int(borders[0]), shown, borders[:-1], 0))
    return Placement(piece, *spans).cropped((0, 0), size)
