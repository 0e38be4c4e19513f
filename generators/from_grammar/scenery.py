"""The elements of a level graph as a frame, and trees of pieces that stand or float in it."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, product

from generators.from_grammar.terminals import (
    ADJOINS,
    REACHES,
    SUPPORTS,
    Cell,
    Piece,
    bands_of,
    cell_at,
    lane_of,
    slice_of,
)
from levelgraph.graphs.platforms.clusters import find_clusters
from levelgraph.graphs.platforms.elements import find_items, find_platforms, find_scenery
from levelgraph.graphs.platforms.reach import pyramid_reach
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level, Position

_AROUND = [(0, 1), (-1, 0), (1, 0), (0, -1), (-1, 1), (1, 1), (-1, -1), (1, -1)]


@dataclass(eq=False)
class Placed:
    """A piece at its place in a level, with the pieces that hang on it."""

    piece: Piece
    origin: Cell
    cells: list[Cell]
    is_terrain: bool
    """Whether it shapes the player's way, unlike an item."""
    relation: str = REACHES
    """The label of the edge from its parent."""
    children: list["Placed"] = field(default_factory=list)

    def walk(self) -> Iterator["Placed"]:
        stack = [self]
        while stack:
            placed = stack.pop()
            yield placed
            stack += reversed(placed.children)

    def body(self) -> Iterator["Placed"]:
        """This piece and the terrain that is one object with it."""
        stack = [self]
        while stack:
            placed = stack.pop()
            yield placed
            stack += (child for child in placed.children if child.is_terrain and child.relation != REACHES)


def tiles_of(level: Level, game: Game) -> dict[Cell, str]:
    """A level's tiles, without the background and the adornments that are scattered over it."""
    empty = {game.background, *(adornment.tile for adornment in game.adornments)}
    return {
        (x, height): tile
        for height, row in enumerate(reversed(level.rows))
        for x, tile in enumerate(row)
        if tile not in empty
    }


class Scenery:
    """A level's frame, and its objects: the roots of trees that hold every other tile.

    The *frame* is the floor, and any ceiling or wall that is longer than a screen. It touches
    too much to be one node, so the layout graph cuts it into stretches. So is all the terrain
    of a closed room, and the turf on a floor that is drawn with several tiles of one kind.
    """

    def __init__(self, level: Level, game: Game) -> None:
        self.level = level
        self.game = game
        self.length, self.breadth = game.length_of(level), game.breadth_of(level)
        self.tiles = tiles_of(level, game)
        self._terrain = game.platform_tiles | game.tiles_with(Role.VOID, Role.CLIMBABLE)
        self._platforms, self._items = find_platforms(level, game), find_items(level, game)
        self.frame = dict(self._frame())
        self.bands = [
            bands_of([self.frame.get(cell_at(index, lane, game)) for lane in range(self.breadth)])
            for index in range(self.length)
        ]
        """For each slice, its part of the frame."""
        pieces = sorted(self._pieces(), key=lambda placed: self.order(placed.origin))
        self._owners = {cell: placed for placed in pieces for cell in placed.cells}
        self.objects = self._assemble(pieces)

    def order(self, cell: Cell) -> tuple[int, int]:
        return slice_of(cell, self.game), lane_of(cell, self.game)

    def _frame(self) -> Iterator[tuple[Cell, str]]:
        game = self.game
        kinds = {tile: game.tiles[tile].kind for tile in self._terrain - game.tiles_with(Role.ROOTED)}
        variants = Counter(kinds.values())
        under: dict[Cell, str] = {}
        for lane in range(self.breadth):
            cells = [cell_at(index, lane, game) for index in range(self.length)]
            for kind, group in groupby(cells, lambda cell: kinds.get(self.tiles.get(cell, ""))):
                run = list(group)
                if not kind:
                    continue
                is_turf = variants[kind] > 1 and all(under.get((x, height - 1)) == kind for x, height in run)
                is_floor = not game.vertical and (lane == 0 or is_turf)
                if is_floor:
                    under |= dict.fromkeys(run, kind)
                if is_floor or len(run) > self.breadth or game.has_rooms:
                    yield from ((cell, self.tiles[cell]) for cell in run)

    def _cell(self, position: Position) -> Cell:
        return position[0], self.level.height - 1 - position[1]

    def _pieces(self) -> list[Placed]:
        """The level graph's platforms, items and scenery as runs of one kind, with equal runs stacked."""
        spots = [(x, one.y) for one in self._platforms for x in range(one.x, one.last_x + 1)]
        spots += self._items
        for x, y, columns, rows in find_scenery(self.level, self.game):
            spots += product(range(x, x + columns), range(y, y + rows))
        cells = (cell for cell in map(self._cell, spots) if cell in self.tiles and cell not in self.frame)

        def run_of(numbered: tuple[int, Cell]) -> tuple[str, bool, int, int]:
            number, (x, height) = numbered
            tile = self.tiles[x, height]
            return self.game.tiles[tile].kind, tile in self._terrain, height, x - number

        pieces: list[Placed] = []
        tops: dict[tuple[Cell, str], Placed] = {}
        in_rows = enumerate(sorted(cells, key=lambda cell: cell[::-1]))
        for (kind, is_terrain, height, _), group in groupby(in_rows, run_of):
            run = [cell for _, cell in group]
            tiles = "".join(self.tiles[cell] for cell in run)
            placed = tops.pop((run[0], tiles), None)
            if placed is None:
                placed = Placed(Piece(kind, tiles, 0), run[0], [], is_terrain)
                pieces.append(placed)
            placed.piece = placed.piece._replace(height=placed.piece.height + 1)
            placed.cells += run
            tops[(run[0][0], height + 1), tiles] = placed
        return pieces

    def clusters(self) -> dict[Placed, int]:
        """For each piece of items, the number of its cluster in the level graph."""
        items = [item for item in self._items if self._cell(item) in self._owners]
        return {
            placed: number
            for number, cluster in enumerate(find_clusters(items, self.level, self.game))
            for item in cluster.items
            if not (placed := self._owners[self._cell(item)]).is_terrain
        }

    def reachers(self) -> dict[Placed, Placed]:
        """For each piece, the highest right under it whose platform has a `reach` edge to it.

        In a climb each platform is a step of the way, so there nothing depends on one.
        """
        if self.game.movement is None or self.game.vertical:
            return {}
        rows: dict[Placed, set[int]] = defaultdict(set)
        for source, target in pyramid_reach(self._platforms, self._items, self.game.movement, 0):
            if placed := self._owners.get(self._cell(target)):
                rows[placed].add(self._cell(source)[1])
        found = ((placed, self._under(placed, sorted(own, reverse=True))) for placed, own in rows.items())
        return {placed: under for placed, under in found if under}

    def _assemble(self, pieces: list[Placed]) -> list[Placed]:
        """Join terrain that touches, and put each item on the piece that it rests on."""
        roots, joined = [], set()
        for root in pieces:
            if root in joined:
                continue
            if not root.is_terrain and (support := self._under(root, [root.origin[1] - 1])):
                root.relation = SUPPORTS
                support.children.append(root)
                continue
            roots.append(root)
            joined.add(root)
            if any((x, height - 1) in self.frame for x, height in root.cells):
                root.relation = SUPPORTS
            queue = deque([root] if root.is_terrain else [])
            while queue:
                parent = queue.popleft()
                for dx, dh in _AROUND:
                    for x, height in parent.cells:
                        child = self._owners.get((x + dx, height + dh))
                        if child and child.is_terrain and child not in joined:
                            child.relation = SUPPORTS if (dx, dh) == (0, 1) else ADJOINS
                            parent.children.append(child)
                            joined.add(child)
                            queue.append(child)
        return roots

    def _under(self, placed: Placed, heights: Iterable[int]) -> Placed | None:
        """The terrain under a piece, at the first of these heights that has any."""
        left, bottom = placed.origin
        cells = product(heights, range(left, left + len(placed.piece.tiles)))
        owners = (self._owners.get((x, height)) for height, x in cells if height < bottom)
        return next((owner for owner in owners if owner and owner.is_terrain), None)

    def open_tops(self, placed: Placed) -> list[range]:
        """The runs of columns in which no terrain lies on a piece."""
        left, above = placed.origin[0], placed.origin[1] + placed.piece.height
        if not placed.is_terrain or above == self.level.height:
            return []
        columns = range(left, left + len(placed.piece.tiles))
        runs = groupby(columns, lambda x: self.tiles.get((x, above)) not in self._terrain)
        return [range(run[0], run[-1] + 1) for run in (list(xs) for is_open, xs in runs if is_open)]

    def touches_frame(self, root: Placed) -> bool:
        cells = (cell for placed in root.body() for cell in placed.cells)
        return any((x + dx, height + dh) in self.frame for x, height in cells for dx, dh in _AROUND)
