"""Taking a level apart: its frame, and trees of pieces that stand or float in it."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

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
from levelgraph.game import Game, Role
from levelgraph.level import Level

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

    def _pieces(self) -> list[Placed]:
        """Horizontal runs of one kind, with equal runs on top of each other joined."""

        def sort_of(cell: Cell) -> tuple[str, bool] | None:
            tile = None if cell in self.frame else self.tiles.get(cell)
            return (self.game.tiles[tile].kind, tile in self._terrain) if tile else None

        pieces: list[Placed] = []
        below: dict[tuple[int, str], Placed] = {}
        for height in range(self.level.height):
            row = {}
            for sort, group in groupby(((x, height) for x in range(self.level.width)), sort_of):
                if sort is None:
                    continue
                run = list(group)
                tiles = "".join(self.tiles[cell] for cell in run)
                placed = below.get((run[0][0], tiles))
                if placed is None:
                    placed = Placed(Piece(sort[0], tiles, 0), run[0], [], is_terrain=sort[1])
                    pieces.append(placed)
                placed.piece = placed.piece._replace(height=placed.piece.height + 1)
                placed.cells += run
                row[run[0][0], tiles] = placed
            below = row
        return pieces

    def _assemble(self, pieces: list[Placed]) -> list[Placed]:
        """Join terrain that touches, and put each item on the piece that it rests on."""
        roots, joined = [], set()
        for root in pieces:
            if root in joined:
                continue
            if not root.is_terrain and (support := self.below(root, 1)):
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

    def below(self, placed: Placed, within: int) -> Placed | None:
        """The nearest terrain under a piece, no more than `within` rows down."""
        x, bottom = placed.origin
        for height in range(bottom - 1, bottom - 1 - within, -1):
            for dx in range(len(placed.piece.tiles)):
                found = self._owners.get((x + dx, height))
                if found and found.is_terrain:
                    return found
        return None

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
