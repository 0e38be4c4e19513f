"""Mining the graph of neighbouring tiles for what must stay whole.

Two neighbours on a layer are bound if the corpus never shows them apart, and tiles of two layers if they
nearly always come together. What is bound grows into one substructure. Those that the terrain does not
depend on are lifted off the ground as props.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from generators.from_places.learning.sheets import GROUND_ROLES, Sheet, Sheets
from generators.from_places.model import Member
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.places import EMPTY
from levelgraph.play.moves import beside

_NEARLY_ALWAYS = 0.7
_WHOLE_LAYER = 0.95
_SMALL = 4


@dataclass(eq=False)
class Found:
    """One occurrence of a prop in a map."""

    tiles: list[tuple[int, int, int]] = field(default_factory=list)
    """Each part with its (x, y)."""
    members: list[Member] = field(default_factory=list)


class Miner:
    def __init__(self, sheets: Sheets, side: int) -> None:
        self._sheets, self._largest = sheets, 2 * side
        parts = sheets.parts
        self.pairs = {pair for sheet in sheets for grid in sheet.grids.values() for pair in neighbours(grid)}
        self._ends = np.zeros((2, 2, len(parts)), bool)
        """By direction: whether a part was seen with nothing after it, and with nothing before it."""
        for down, first, second in self.pairs:
            self._ends[down, 0, first] |= not second
            self._ends[down, 1, second] |= not first
        self._is_marker = np.array(
            [bool(p.roles - GROUND_ROLES) and p.roles & GROUND_ROLES <= {"floor"} for p in parts]
        )
        self._has_role = np.array([bool(part.roles) for part in parts])
        self._is_ground = self._has_role & ~self._is_marker
        self._uses, on_terrain, repeats = (
            np.zeros(len(parts)),
            np.zeros(len(parts)),
            np.zeros((2, len(parts))),
        )
        for sheet in sheets:
            for grid in sheet.grids.values():
                self._uses += np.bincount(grid.ravel(), minlength=len(parts))
                on_terrain += np.bincount(grid[sheet.place.terrain != EMPTY], minlength=len(parts))
                for down, (first, second) in enumerate(((grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]))):
                    repeats[down] += np.bincount(first[first == second], minlength=len(parts))
        # A path or a lawn has the shape of the ground that it covers, and none of its own.
        is_carpet = (
            repeats.min(0) if sheets.roles.player.view == "side" else repeats.max(0)
        ) > self._uses / 2
        self._is_ground |= is_carpet & ~self._is_marker & (np.arange(len(parts)) > 0)
        self._shows_terrain = on_terrain >= _NEARLY_ALWAYS * np.maximum(self._uses, 1)
        self.motif_sizes: list[float] = []
        """After `lift`, the cells of each substructure that stays in the ground."""
        self._ties = self._tied_parts()

    def lift(self, *, mining: bool) -> list[list[Found]]:
        """Take each map's props off its sheet. Without `mining`, only tiles that stand for objects go."""
        found = [self._substructures(sheet, mining) for sheet in self._sheets]
        self._take_in_what_they_cover(found)
        for sheet, own in zip(self._sheets, found, strict=True):
            self._erase(sheet, own)
        return found

    def _crossings(self, sheet: Sheet) -> Iterator[tuple[int, int, int, Ints, Ints]]:
        """Each two layers' parts, in one cell and with the first layer's one cell above."""
        for one, first in sheet.grids.items():
            for other, second in sheet.grids.items():
                if one < other:
                    yield one, other, 0, first, second
                if one != other:
                    yield one, other, 1, first[:-1], second[1:]

    def _codes(self, down: int, first: Ints, second: Ints) -> np.ndarray:
        return (first.astype(np.int64) * len(self._uses) + second) * 2 + down

    def _tied_parts(self) -> np.ndarray:
        codes = [np.zeros(0, np.int64)]
        for sheet in self._sheets:
            for _, _, down, first, second in self._crossings(sheet):
                both = (first > 0) & (second > 0)
                codes.append(self._codes(down, first[both], second[both]))
        seen, counts = np.unique(np.concatenate(codes), return_counts=True)
        firsts, seconds = np.divmod(seen // 2, len(self._uses))
        # To meet once is chance.
        least = np.maximum(_NEARLY_ALWAYS * np.maximum(self._uses[firsts], self._uses[seconds]), 2)
        tied: np.ndarray = seen[counts >= least]
        return tied

    def _substructures(self, sheet: Sheet, mining: bool) -> list[Found]:
        if not sheet.grids:
            return []
        grids = np.stack(list(sheet.grids.values()))
        nodes = np.arange(grids.size).reshape(grids.shape)
        markers = self._is_marker[grids]
        # A layer that fills the map has nothing behind it, so only its markers can be lifted.
        is_whole = (grids > 0).mean((1, 2)) >= _WHOLE_LAYER
        fixed = self._is_ground[grids] | (is_whole[:, None, None] & ~markers) | (not mining and ~markers)
        edges = list(self._bonds(grids, nodes, markers))
        if mining:
            planes = {number: plane for plane, number in enumerate(sheet.grids)}
            for one, other, down, first, second in self._crossings(sheet):
                ys, xs = np.nonzero((first > 0) & (second > 0))
                tied = np.isin(self._codes(down, first[ys, xs], second[ys, xs]), self._ties)
                ends = nodes[planes[one], ys[tied], xs[tied]], nodes[planes[other], ys[tied] + down, xs[tied]]
                free = ~(markers.ravel()[ends[0]] | markers.ravel()[ends[1]])
                edges.append((ends[0][free], ends[1][free]))
        sources, targets = map(np.concatenate, zip(*edges, strict=True))
        graph = coo_array((np.ones(len(sources), bool), (sources, targets)), (grids.size, grids.size))
        labels = connected_components(graph, directed=False)[1].reshape(grids.shape)
        shown = self._shows_terrain[grids] & (sheet.place.terrain != EMPTY) & ~markers
        sizes, fixes, shows = (np.bincount(labels.ravel(), w.ravel()) for w in (grids > 0, fixed, shown))
        liftable = (sizes > 0) & (sizes <= self._largest**2) & (fixes == 0) & (3 * shows < sizes)
        entangled = liftable & self._entangled(sheet, grids, labels, sizes, liftable, is_whole)
        self.motif_sizes += sizes[entangled].tolist()
        liftable &= ~entangled
        found: dict[int, Found] = {}
        for plane, y, x in np.argwhere(liftable[labels]).tolist():
            found.setdefault(labels[plane, y, x], Found()).tiles.append((x, y, int(grids[plane, y, x])))
        return [each for each in found.values() if self._is_small(each, grids.shape)]

    def _entangled(
        self, sheet: Sheet, grids: Ints, labels: Ints, sizes: Floats, liftable: Bools, is_whole: Bools
    ) -> Bools:
        """For each substructure, whether it would leave a hole in other art, or hang without it."""
        scenery = (grids > 0) & ~self._has_role[grids] & ~is_whole[:, None, None]
        staying = (grids > 0) & ~liftable[labels]
        if self._sheets.roles.player.view == "top":
            # A tree's tip belongs to the tree, and a fringe to the lawn whose edge it hides.
            walls = (staying & scenery).any(0) & (sheet.place.terrain != EMPTY)
            lawns = (staying & scenery) & self._is_ground[grids]
            fringes = np.any([beside(lawn) & beside(~lawn) for lawn in lawns], 0)
            touching = (
                np.roll(walls, -1, 0)
                | walls
                | (fringes & (sizes[labels] > 1))
                | (fringes & self._is_fringe(grids, fringes))
            )
        else:
            # Leaves need their trunk, and trees that overlap are one wood.
            large = scenery & (sizes[labels] > _SMALL)
            near = np.array([beside(plane) for plane in large])
            touching = np.where(large, near.sum(0) > 1, near.any(0))
        found: Bools = np.bincount(labels.ravel(), (touching & scenery).ravel()) > 0
        return found

    def _is_fringe(self, grids: Ints, fringes: Bools) -> Bools:
        """The cells of the tiles that this map has nearly only at the edges of lawns."""
        uses = np.bincount(grids.ravel(), minlength=len(self._uses))
        found: Bools = (np.bincount(grids[:, fringes].ravel(), minlength=len(uses)) >= _NEARLY_ALWAYS * uses)[
            grids
        ]
        return found

    def _bonds(
        self, grids: Ints, nodes: np.ndarray, markers: Bools
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        ends_play = np.array([not part.roles.isdisjoint(("start", "goal")) for part in self._sheets.parts])
        ends_play &= self._sheets.roles.need == "any"
        for down, (before, after) in enumerate(
            ((np.s_[..., :-1], np.s_[..., 1:]), (np.s_[:, :-1], np.s_[:, 1:]))
        ):
            first, second = grids[before], grids[after]
            bound = (first > 0) & (second > 0) & ~(self._ends[down, 0, first] & self._ends[down, 1, second])
            bound &= ~(markers[before] | markers[after])
            # A door of several tiles is one goal.
            bound |= markers[before] & markers[after] & ends_play[first] & ends_play[second]
            yield nodes[before][bound], nodes[after][bound]

    def _is_small(self, found: Found, shape: tuple[int, ...]) -> bool:
        xs, ys, _ = zip(*found.tiles, strict=True)
        width, height = max(xs) - min(xs) + 1, max(ys) - min(ys) + 1
        return len(xs) == 1 or (max(width, height) <= self._largest and 4 * len(xs) <= shape[1] * shape[2])

    def _take_in_what_they_cover(self, found: list[list[Found]]) -> None:
        """A rare tile that is nearly always under a prop belongs to it, as a switch does to its wire."""
        parts, covered = self._sheets.parts, []
        for sheet, own in zip(self._sheets, found, strict=True):
            lifted = {(x, y, parts[part].layer) for each in own for x, y, part in each.tiles}
            under = {
                (x, y, int(grid[y, x])): each
                for each in own
                for x, y, _ in each.tiles
                for number, grid in sheet.grids.items()
                if grid[y, x] and (x, y, number) not in lifted and sheet.place.terrain[y, x] == EMPTY
            }
            covered.append(under)
        counts = Counter(part for under in covered for *_, part in under)
        for under in covered:
            for (x, y, part), each in under.items():
                is_floor = parts[part].roles == {"floor"}
                if is_floor and counts[part] >= max(2, _NEARLY_ALWAYS * self._uses[part]):
                    each.tiles.append((x, y, part))

    def _erase(self, sheet: Sheet, found: list[Found]) -> None:
        parts = self._sheets.parts
        tiles = [tile for each in found for tile in each.tiles]
        is_whole = {number: (grid > 0).mean() >= _WHOLE_LAYER for number, grid in sheet.grids.items()}
        for x, y, part in tiles:
            sheet.grids[parts[part].layer][y, x] = 0
        plainest: dict[tuple[int, frozenset[str]], int] = {}
        for x, y, part in tiles:
            number, played = parts[part].layer, parts[part].roles & GROUND_ROLES
            if not played and not is_whole[number]:
                continue
            grid = sheet.grids[number]
            if (number, played) not in plainest:
                plainest[number, played] = self._plainest(grid[sheet.place.terrain == EMPTY], played)
            near = np.s_[max(0, y - 1) : y + 2, max(0, x - 1) : x + 2]
            around = grid[near][sheet.place.terrain[near] == EMPTY]
            is_usual = plainest[number, played] in around
            grid[y, x] = (not is_usual and self._plainest(around, played)) or plainest[number, played]

    def _plainest(self, cells: Ints, played: frozenset[str]) -> int:
        """The most common of these parts that plays as a lifted one's cell does."""
        common = Counter(cells.tolist()).most_common()
        return next((part for part, _ in common if part and self._sheets.parts[part].roles == played), 0)


def neighbours(grid: Ints) -> Iterator[tuple[int, int, int]]:
    """The distinct (down, first, second) of neighbouring cells."""
    for down, (first, second) in enumerate(((grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]))):
        for code in np.unique(first.astype(np.int64) << 32 | second).tolist():
            yield down, code >> 32, code & 0xFFFFFFFF
