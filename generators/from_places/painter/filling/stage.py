"""A map's finished ground, on which props are placed where their footing holds."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from generators.from_places.model import OUTSIDE, Cell, Prop
from generators.from_places.painter.filling.backdrops import stretched
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.joining.canvas import INSIDE, Canvas
from levelgraph.model.arrays import Bools, Floats, Ints32
from levelgraph.model.places import EMPTY, SOLID

_SMALL = 3


class Placed(NamedTuple):
    prop: int
    x: int
    y: int


class Stage:
    """Its cells are the map's own, with no rim."""

    def __init__(
        self,
        brief: Brief,
        stacks: Ints32,
        rng: np.random.Generator,
        free: Bools | None = None,
        canvas: Canvas | None = None,
    ) -> None:
        """Props go only on `free` cells, by default all. `canvas` is where any stacks were joined."""
        self.free = np.ones((brief.height, brief.width), bool) if free is None else free
        self.brief, self.grammar, self.rng, self.stacks = brief, brief.habits.grammar, rng, stacks
        self._rimmed = canvas.terrain if canvas else self.grammar.terrains[np.pad(stacks, 1)]
        self.terrain = self._rimmed[INSIDE]
        self.sources = canvas.board.source[INSIDE] if canvas else np.zeros_like(stacks)
        self.backdrops = {
            number: stretched(layer, brief.width, brief.height, self.rng)
            for number, layer in brief.frame.backdrops.items()
        }
        for number in sorted(self.backdrops.keys() & brief.habits.wallpapers):
            # It stays behind the largest part that came in one piece, as the artist placed it.
            frame, down, across = canvas.main_shift() if canvas else (brief.number, 0, 0)
            if layer := self.grammar.frames[frame].backdrops.get(number):
                self.backdrops[number] = brief.habits.wallpapers[number].hung(
                    layer, down, across, self.terrain
                )
        self.grids: dict[int, Ints32] = {}
        """The parts on each layer of tiles."""
        used, cells = np.unique(self.stacks, return_inverse=True)
        tables: dict[int, Ints32] = {}
        for at, stack in enumerate(used.tolist()):
            for part in self.grammar.stacks[stack]:
                if self.grammar.parts[part].shape is None:
                    tables.setdefault(self.grammar.parts[part].layer, np.zeros(len(used), np.int32))[at] = (
                        part
                    )
        self.grids = {number: table[cells].reshape(self.stacks.shape) for number, table in tables.items()}
        self.placed: list[Placed] = []
        self.counts = Counter[str]()
        self.taken: Bools = brief.habits.grammar.stacks_with("lock")[self.stacks] | ~self.free
        """The cells of objects, and of the tiles that stand for them."""
        self.shaded: Bools = np.zeros(self.taken.shape, bool)
        """The cells of large scenery that stands on the ground, where an object would be hard to see."""
        self.within_reach: Bools = ~self.shaded
        """Where goals and collectibles may be."""
        self._covered: dict[tuple[int, int, int], int] = {}
        """For (layer, x, y) under a prop, the part that was there."""

    @classmethod
    def on(cls, brief: Brief, canvas: Canvas, free: Bools | None = None) -> "Stage":
        return cls(brief, canvas.stacks[INSIDE], canvas.rng, free, canvas)

    def body_of(self, number: int) -> list[Cell]:
        """A prop's tiles and the feet of its objects, from its own foot."""
        prop = self.grammar.props[number]
        return [(x, y) for x, y, _ in prop.tiles] + [member.thing.box.foot for member in prop.members]

    def fit(self, number: int, xs: Ints32, ys: Ints32) -> tuple[Bools, Floats]:
        """For each foot: whether the prop's footing holds, and from 0 to 1 how like home it is."""
        prop = self.grammar.props[number]
        (height, width), (down, across) = self._rimmed.shape, prop.footing.shape
        rows = np.minimum(np.maximum(ys[:, None] + np.arange(down) + (prop.corner[1] + 1), 0), height - 1)
        columns = np.minimum(np.maximum(xs[:, None] + np.arange(across) + (prop.corner[0] + 1), 0), width - 1)
        found = self._rimmed[rows[:, :, None], columns[:, None]].reshape(len(xs), down * across)
        wanted = prop.footing.ravel()
        same = found == wanted
        weights = np.where(wanted == OUTSIDE, 5, np.where(wanted == EMPTY, 1, 2))
        # Any firm ground will do for one that is out of sight, but a ladder or a hazard will not.
        is_ground = (wanted >= SOLID) & (wanted <= SOLID + 1) & (found >= SOLID) & (found <= SOLID + 1)
        holds = (same | is_ground)[:, prop.needs.ravel()].all(1)
        if self.backdrops and number in self.brief.habits.afloat:
            # A far island belongs on the backdrop's horizon.
            low, high = (round(share * (height - 3)) for share in prop.heights)
            holds &= (ys >= low) & (ys <= high)
        return holds, same @ weights / weights.sum()

    def is_at_home(self, prop: Prop, xs: Ints32, ys: Ints32) -> Bools:
        """Whether it would be on art that it was seen on."""
        below = self._rimmed[ys + 2, xs + 1]
        is_borne = (below > EMPTY) & (below < OUTSIDE) & (self.brief.habits.player.view == "side")
        grounds = np.zeros(len(self.grammar.stacks), bool)
        grounds[list(prop.grounds)] = True
        found: Bools = grounds[self.stacks[ys + is_borne, xs]]
        return found

    def cells_of(self, placed: Placed) -> list[Cell]:
        """Those of its small objects, and of its tiles that stand for objects."""
        prop, (height, width) = self.grammar.props[placed.prop], self.taken.shape
        cells = [(x, y) for x, y, part in prop.tiles if self.grammar.parts[part].roles]
        for box in (member.thing.box for member in prop.members):
            if max(box.width, box.height) <= _SMALL:
                cells += ((x, y) for x in box.columns for y in box.rows)
        moved = ((x + placed.x, y + placed.y) for x, y in cells)
        return [(x, y) for x, y in moved if 0 <= x < width and 0 <= y < height]

    def has_room(self, placed: Placed, *, is_strict: bool = True) -> bool:
        """Whether nothing is in its way. If strict, its tiles must also meet only those that they may."""
        cells, tally = self.cells_of(placed), self.grammar.tallies[placed.prop]
        if any(self.taken[y, x] for x, y in cells):
            return False
        if tally["role:goal"] + tally["role:collectible"] > 1 and not all(
            self.within_reach[y, x] for x, y in cells
        ):
            return False
        if is_strict and (
            any(self.shaded[y, x] for x, y in cells) or any(self.taken[y, x] for x, y in self._shade(placed))
        ):
            return False
        parts, (height, width) = self.grammar.parts, self.taken.shape
        own = {
            (parts[part].layer, x + placed.x, y + placed.y): part
            for x, y, part in self.grammar.props[placed.prop].tiles
        }
        is_emblem = bool(self.grammar.props[placed.prop].members)
        for (layer, x, y), part in own.items():
            if (layer, x, y) in self._covered or not (0 <= x < width and 0 <= y < height and self.free[y, x]):
                return False
            if layer in self.backdrops and not (parts[part].roles or is_emblem):
                return False
            grid = self.grids.get(layer)
            if grid is None or (is_emblem and layer in self.backdrops):
                continue
            # An object's art takes the place of a plain fill, and of other art only if it must.
            under = parts[grid[y, x]]
            may_hide = is_emblem and under.roles == parts[part].roles and (under.material or not is_strict)
            if grid[y, x] and not (may_hide or (parts[part].roles and under.roles <= {"floor"})):
                return False
            for across, down in ((1, 0), (-1, 0), (0, 1), (0, -1)) if is_strict else ():
                if (
                    0 <= x + across < width
                    and 0 <= y + down < height
                    and (layer, x + across, y + down) not in own
                ):
                    pair = (part, int(grid[y + down, x + across]))[:: across + down]
                    if (abs(down), *pair) not in self.grammar.neighbours:
                        return False
        return True

    def _shade(self, placed: Placed) -> list[Cell]:
        tiles, (height, width) = self.grammar.props[placed.prop].tiles, self.taken.shape
        if (
            len(tiles) <= _SMALL
            or not self.grammar.tallies[placed.prop]["scenery"]
            or placed.prop in self.brief.habits.afloat
        ):
            return []
        cells = ((x + placed.x, y + placed.y) for x, y, _ in tiles)
        return [(x, y) for x, y in cells if 0 <= x < width and 0 <= y < height]

    def put(self, placed: Placed) -> None:
        for x, y, part in self.grammar.props[placed.prop].tiles:
            layer, x, y = self.grammar.parts[part].layer, x + placed.x, y + placed.y
            if layer not in self.grids:
                self.grids[layer] = np.zeros(self.taken.shape, np.int32)
            self._covered[layer, x, y], self.grids[layer][y, x] = self.grids[layer][y, x], part
        for x, y in self.cells_of(placed):
            self.taken[y, x] = True
        for x, y in self._shade(placed):
            self.shaded[y, x] = True
        self.placed.append(placed)
        self.counts += self.grammar.tallies[placed.prop]

    def remove(self, placed: Placed) -> None:
        for x, y, part in self.grammar.props[placed.prop].tiles:
            layer, x, y = self.grammar.parts[part].layer, x + placed.x, y + placed.y
            self.grids[layer][y, x] = self._covered.pop((layer, x, y))
        for x, y in self.cells_of(placed):
            self.taken[y, x] = False
        self.placed.remove(placed)
        self.counts -= self.grammar.tallies[placed.prop]

    def put_best(
        self, number: int, xs: Ints32, ys: Ints32, merits: Floats | float = 0, *, is_needed: bool = False
    ) -> bool:
        """Put a prop where its likeness to home and `merits` add up to most. False if no foot will do."""
        holds, likeness = self.fit(number, xs, ys)
        at_home = self.is_at_home(self.grammar.props[number], xs, ys)
        scores = likeness + 0.2 * at_home + merits + 0.05 * self.rng.random(len(xs))
        usable = np.flatnonzero(holds & (at_home | is_needed) & ~self.taken[ys, xs])
        best = [Placed(number, int(xs[at]), int(ys[at])) for at in usable[np.argsort(-scores[usable])[:12]]]
        for is_strict in (True, False)[: 1 + is_needed]:
            for placed in best:
                if self.has_room(placed, is_strict=is_strict):
                    self.put(placed)
                    return True
        return False
