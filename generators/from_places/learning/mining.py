"""Mining the graph of neighbouring tiles for what must stay whole.

Two neighbours on a layer are bound if the corpus never shows them apart, and tiles of two layers if they
nearly always come together. What is bound grows into one substructure. Those that stand free are props.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from generators.from_places.learning.sheets import Sheet, Sheets
from generators.from_places.learning.tiles import NEARLY_ALWAYS, Tiles, crossings
from generators.from_places.model import Member
from levelgraph.model.arrays import SIDE_BY_SIDE, Bools
from levelgraph.model.places import EMPTY
from levelgraph.play.places.moves import beside

WHOLE_LAYER = 0.95
"""A layer that is this full has nothing behind it."""
_SMALL = 4


@dataclass(eq=False)
class Found:
    """One occurrence of a prop in a map."""

    tiles: list[tuple[int, int, int]] = field(default_factory=list)
    """Each part with its (x, y)."""
    members: list[Member] = field(default_factory=list)


class _Substructures(NamedTuple):
    """One map's. The grids have a plane for each layer, and the rest is indexed by label."""

    grids: np.ndarray
    labels: np.ndarray
    scenery: Bools
    """The cells of the tiles that have no role, and something behind them."""
    sizes: np.ndarray
    is_removable: Bools
    """Whether the terrain does without it."""


class Miner:
    def __init__(self, sheets: Sheets, tiles: Tiles, side: int) -> None:
        self._sheets, self._tiles, self._largest = sheets, tiles, 2 * side
        self.motif_sizes: list[float] = []
        """After `props`, the cells of each substructure that is too entangled to be one."""

    def props(self) -> list[list[Found]]:
        """For each map."""
        mined = [self._substructures(sheet) for sheet in self._sheets]
        if self._sheets.roles.player.view == "top":
            touches = list(map(self._fringes, self._sheets, mined))
        else:
            touches = self._woods(mined)
        return list(map(self._free, mined, touches))

    def _substructures(self, sheet: Sheet) -> _Substructures:
        tiles, terrain = self._tiles, sheet.place.terrain
        grids = np.stack([*sheet.grids.values(), np.zeros(terrain.shape, np.int32)])
        markers, is_whole = tiles.is_marker[grids], ((grids > 0).mean((1, 2)) >= WHOLE_LAYER)[:, None, None]
        sources, targets = map(np.concatenate, zip(*self._bonds(sheet, grids), strict=True))
        from scipy.sparse import coo_array, csgraph  # A saved grammar is sampled sooner without it.

        graph = coo_array((np.ones(len(sources), bool), (sources, targets)), (grids.size, grids.size))
        labels = csgraph.connected_components(graph, directed=False)[1].reshape(grids.shape)
        fixed = (tiles.has_role[grids] | tiles.is_carpet[grids] | is_whole) & ~markers
        shown = tiles.shows_terrain[grids] & (terrain != EMPTY) & ~markers
        sizes, fixes, shows = (np.bincount(labels.ravel(), w.ravel()) for w in (grids > 0, fixed, shown))
        is_removable = (sizes > 0) & (sizes <= self._largest**2) & (fixes == 0) & (3 * shows < sizes)
        return _Substructures(
            grids, labels, (grids > 0) & ~tiles.has_role[grids] & ~is_whole, sizes, is_removable
        )

    def _bonds(self, sheet: Sheet, grids: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Edges between cells, which are counted through all planes."""
        tiles, nodes, markers = (
            self._tiles,
            np.arange(grids.size).reshape(grids.shape),
            self._tiles.is_marker[grids],
        )
        is_end = np.array([not part.roles.isdisjoint(("start", "goal")) for part in self._sheets.parts])
        is_end &= tiles.is_marker & (self._sheets.roles.need == "any")
        for down, (before, after) in enumerate(SIDE_BY_SIDE):
            first, second = grids[before], grids[after]
            bound = (first > 0) & (second > 0) & ~(tiles.ends[down, 0, first] & tiles.ends[down, 1, second])
            # A door of several tiles is one goal.
            bound = (bound & ~markers[before] & ~markers[after]) | (is_end[first] & is_end[second])
            yield nodes[before][bound], nodes[after][bound]
        for one, other, down, first, second in crossings(sheet):
            ys, xs = np.nonzero(
                (first > 0) & (second > 0) & ~tiles.is_marker[first] & ~tiles.is_marker[second]
            )
            tied = np.isin(tiles.codes(down, first[ys, xs], second[ys, xs]), tiles.ties)
            yield nodes[one, ys[tied], xs[tied]], nodes[other, ys[tied] + down, xs[tied]]

    def _fringes(self, sheet: Sheet, found: _Substructures) -> Bools:
        """From the top: the tips that belong to trees, and the fringes that hide the edges of lawns."""
        staying = found.scenery & ~found.is_removable[found.labels]
        walls = staying.any(0) & (sheet.place.terrain != EMPTY)
        edges = np.any(
            [beside(lawn) & beside(~lawn) for lawn in staying & self._tiles.is_carpet[found.grids]], 0
        )
        uses = np.bincount(found.grids.ravel())
        is_fringe = np.bincount(found.grids[:, edges].ravel(), minlength=len(uses)) >= NEARLY_ALWAYS * uses
        touches: Bools = (
            np.roll(walls, -1, 0)
            | walls
            | (edges & ((found.sizes[found.labels] > 1) | is_fringe[found.grids]))
        )
        return touches

    def _woods(self, mined: list[_Substructures]) -> list[Bools]:
        """From the side: the cells where leaves meet their trunk, or a tree the rest of its wood.

        A cloud meets a tree by chance, so only layers count whose substructures nearly always meet others.
        """
        touches, met, all_cells = [], Counter[int](), Counter[int]()
        for sheet, found in zip(self._sheets, mined, strict=True):
            large = found.scenery & (found.sizes[found.labels] > _SMALL)
            near = np.array([beside(plane) for plane in large])
            touches.append(np.where(large, near.sum(0) > 1, near.any(0)) & found.scenery)
            is_met = np.bincount(found.labels.ravel(), touches[-1].ravel()) > 0
            for plane, number in enumerate(sheet.grids):
                own = found.labels[plane][found.scenery[plane] & found.is_removable[found.labels[plane]]]
                met[number], all_cells[number] = met[number] + is_met[own].sum(), all_cells[number] + len(own)
        for sheet, own in zip(self._sheets, touches, strict=True):
            own[:-1] &= np.array([met[n] >= NEARLY_ALWAYS * all_cells[n] for n in sheet.grids], bool)[
                :, None, None
            ]
        return touches

    def _free(self, found: _Substructures, touches: Bools) -> list[Found]:
        is_entangled = found.is_removable & (
            np.bincount(found.labels.ravel(), (touches & found.scenery).ravel()) > 0
        )
        self.motif_sizes += found.sizes[is_entangled].tolist()
        props: dict[int, Found] = {}
        for plane, y, x in np.argwhere((found.is_removable & ~is_entangled)[found.labels]).tolist():
            props.setdefault(found.labels[plane, y, x], Found()).tiles.append(
                (x, y, int(found.grids[plane, y, x]))
            )
        return [each for each in props.values() if self._is_small(each, found.grids[0].size)]

    def _is_small(self, found: Found, area: int) -> bool:
        xs, ys, _ = zip(*found.tiles, strict=True)
        return len(xs) == 1 or (
            max(max(xs) - min(xs), max(ys) - min(ys)) < self._largest and 4 * len(xs) <= area
        )
