"""Cutting a map into overlapping regions, around the nodes of its level graph."""

import math
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from generators.from_places.learning.routes import Route, hardest
from generators.from_places.model import Cell, Region
from levelgraph.model.arrays import Ints32
from levelgraph.model.maps import Map

MOST_NODES = 62
_SIDES = (5, 20)
_SHARE = 0.45
"""A region's side over a map's: about five regions would cover a map, so that none makes it a copy."""
_MOST_CELLS = 300_000
"""In a larger corpus, regions overlap less."""


def region_side(maps: Sequence[Map], motif_sizes: Sequence[float] = ()) -> int:
    """Large maps get larger regions only if their art has large motifs, which a region should hold whole."""
    usual = math.sqrt(statistics.median(found.width * found.height for found in maps))
    motif = math.sqrt(sum(size**2 for size in motif_sizes) / max(1, sum(motif_sizes)))
    return min(max(round(_SHARE * usual), _SIDES[0]), min(max(_SIDES[1], round(3 * motif)), 2 * _SIDES[1]))


def spacing(maps: Sequence[Map], side: int) -> int:
    """How near the middles of two regions may be."""
    cells = sum(found.width * found.height for found in maps)
    return min(side // 2, round(max(2, side // 3) * max(1, math.sqrt(cells / _MOST_CELLS))))


def regions_of(
    stacks: Ints32, route: Route, props: list[tuple[int, int, int]], frame: int, side: int, apart: int
) -> Iterator[Region]:
    height, width = stacks.shape
    # A region spans a map that is little larger, since a sliver of it would be of no use.
    across, down = (size if size <= side + side // 4 else side for size in (width, height))
    rimmed = np.pad(stacks, 1)
    labels = np.pad(np.where(route.reached, route.areas.labels, -1), 1, constant_values=-1)
    edges = np.array(route.areas.reach, np.int32).reshape(-1, 2)
    feet = np.array(props, np.int32).reshape(-1, 3)
    corners = (
        (min(max(x - across // 2, 0), width - across), min(max(y - down // 2, 0), height - down))
        for x, y in _middles(route, side, apart)
    )
    for left, top in dict.fromkeys(corners):
        window = np.s_[top : top + down + 2, left : left + across + 2]
        used = np.unique(labels[window])
        used = used[used >= 0][:MOST_NODES]
        numbers = np.full(len(route.areas.kinds) + 1, -1, np.int32)
        numbers[used] = np.arange(len(used))
        ends = numbers[edges]
        on_way = [
            ((x - left + 1, y - top + 1), challenge)
            for (x, y), challenge in zip(route.way, route.challenges, strict=True)
            if left <= x < left + across and top <= y < top + down
        ]
        moved = feet - (left - 1, top - 1, 0)
        inside = (moved[:, 0] > 0) & (moved[:, 0] <= across) & (moved[:, 1] > 0) & (moved[:, 1] <= down)
        challenge = hardest(challenge for _, challenge in on_way)
        reached = np.pad(route.reached, 1)[window]
        yield Region(
            name=_name([route.areas.kinds[label] for label in used.tolist()]),
            symbol=_symbol(reached, challenge, bool(on_way)),
            challenge=challenge,
            weight=1,
            cells=rimmed[window].copy(),
            nodes=numbers[labels[window]],
            reach=tuple(map(tuple, ends[(ends >= 0).all(1)].tolist())),
            way=tuple(cell for cell, _ in on_way),
            props=tuple(map(tuple, moved[inside].tolist())),
            frame=frame,
            corner=(left - 1, top - 1),
        )


def _middles(route: Route, side: int, apart: int) -> Iterator[Cell]:
    """First along the route, then at the other nodes, and last wherever none is near."""
    labels = route.areas.labels
    nearest = np.full(labels.shape, side)
    ys, xs = np.mgrid[: labels.shape[0], : labels.shape[1]]
    nodes = [(x, y) for y, x in np.argwhere((labels >= 0) & route.reached).tolist()]
    rest = [(x, y) for y in range(labels.shape[0]) for x in range(labels.shape[1])]
    for cells, gap in ((route.way, apart), (nodes, apart + 1), (rest, side // 2)):
        for x, y in cells:
            if nearest[y, x] >= gap:
                near = np.s_[max(0, y - side) : y + side, max(0, x - side) : x + side]
                nearest[near] = np.minimum(nearest[near], np.maximum(abs(xs[near] - x), abs(ys[near] - y)))
                yield x, y


def _name(kinds: list[str]) -> str:
    counts = [f"{count} {kind}{'s' * (count > 1)}" for kind, count in Counter(kinds).most_common()]
    return ", ".join(counts) or "nowhere to stand"


def _symbol(reached: np.ndarray, challenge: str, is_on_route: bool) -> str:
    rims = {"left": reached[:, 0], "right": reached[:, -1], "top": reached[0], "bottom": reached[-1]}
    sides = [name for name, rim in rims.items() if rim.any()]
    if not sides:
        return "closed region"
    listed = " and ".join(filter(None, (", ".join(sides[:-1]), sides[-1])))
    return f"{challenge if is_on_route else 'byway'}, open at the {listed}"
