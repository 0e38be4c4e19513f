"""What each place in a layout graph demands of whatever the grammar puts there.

Hard contexts hold what the player and the neighbouring tiles rely on, so that a swap leaves a
level sound and playable: footholds, overhangs, an obstacle's outline, and the objects left before the end.
Soft contexts hold what merely makes one thing likelier than another, such as the kind that floated there.
"""

from collections import defaultdict
from functools import cache
from itertools import pairwise

from generators.from_grammar.route import Route
from generators.from_grammar.scenery import Placed, Scenery
from generators.from_grammar.terminals import SUPPORTS, lane_of, screen_length, slice_of
from grammar.induction.hierarchy import Context
from levelgraph.model.game import Role


class Contexts:
    def __init__(self, scenery: Scenery, route: Route, longest_copy: int | None = None) -> None:
        screen = scenery.breadth * 3 // 4 if scenery.game.vertical else screen_length(scenery.breadth)
        # Little can change in an ending, so it is neither most of a level nor longer than a copy may be.
        self._ending = min(screen, scenery.length // 4, longest_copy or screen)
        self._scenery = scenery
        self._game = scenery.game
        self._rooted = self._game.tiles_with(Role.ROOTED)
        self._optional, self._roots = route.optional, set(scenery.objects)
        self._footing = cache(route.footing)
        self.needed: dict[int, list[Placed]] = defaultdict(list)
        """For each slice, the objects in it that are not optional."""
        self.spare: dict[int, list[Placed]] = defaultdict(list)
        """For each slice, those that are."""
        for root in scenery.objects:
            for index in {slice_of(cell, self._game) for placed in root.body() for cell in placed.cells}:
                (self.spare if root in route.optional else self.needed)[index].append(root)
        self._tiers = {
            placed for root in scenery.objects if self._stands_alone(root) for placed in root.body()
        }.difference(scenery.objects)

    def slot(self, child: Placed) -> Context:
        """What may take the place of a piece, with all that hangs on it."""
        shape = self._shape(child)
        if child in self._tiers and self._is_climbable(child):
            return Context((child.piece.kind, len(child.piece.tiles)), shape)
        if child not in self._optional:
            return Context(shape)
        has_floor = (child.origin[0], 0) in self._scenery.frame
        ending = self._countdown(slice_of(child.origin, self._game))
        return Context(("loose", ending), (child.piece.kind, has_floor))

    def top(self, placed: Placed, width: int) -> Context:
        """What may rest on a top, or float over it. What marks the end of a level is a case of its own."""
        is_last = placed in self._roots and self._countdown(slice_of(placed.origin, self._game)) == 1
        return Context(("top", placed.piece.kind, is_last), width)

    def seam(self, index: int) -> Context:
        """What the level from slice `index` on, and the level before it, need of each other."""
        if self._game.has_rooms and (passage := self._passage(index)):
            return passage
        bands, countdown = self._scenery.bands, self._countdown(index)
        needed, spare = self._overhang(self.needed, index), self._overhang(self.spare, index)
        footing = self._footing(index - 1)
        if self._is_clear(index - 1):
            return Context(("after", countdown, bands[index - 1], footing), spare)
        if self._is_clear(index):
            hard = ("before", countdown, bands[index], self._footing(index))
            return Context(hard, (bands[index - 1], needed, spare))
        if self._game.vertical and footing and not any(ahead >= 0 for ahead, _, _ in needed):
            # A climber has time to steer sideways, so only the height of the last foothold is hard.
            return Context(("climb", countdown, bands[index - 1], footing[-1][0]), (footing, needed, spare))
        return Context(("after", countdown, bands[index - 1], footing, needed), spare)

    def _passage(self, index: int) -> Context | None:
        """Rooms are too irregular to share whole slices. They join where each is one plain passage."""
        scenery, game = self._scenery, self._game
        if index < 2 or game.vertical or not game.movement:
            return None
        before, last = (
            [lane for lane in range(scenery.breadth) if (x, lane) not in scenery.frame]
            for x in (index - 2, index - 1)
        )
        if not last or last != before or last[-1] - last[0] >= len(last):
            return None
        return Context(("passage", last[0] // max(1, game.movement.jump_height)))

    def spacing(self, start: int, end: int, roots: list[Placed]) -> Context | None:
        """Where nothing depends on a stretch's length, that length is a variable."""
        if not (start and end < self._scenery.length and all(map(self._is_clear, range(start, end)))):
            return None
        if self._footing(start) != self._footing(end - 1):
            return None
        hard = (
            self._scenery.bands[start],
            self._countdown(start),
            self._countdown(end),
            self._is_landing(start),
        )
        return Context(hard, (self.seam(start).soft, tuple(map(self._shape, roots))))

    def _is_landing(self, index: int) -> bool:
        """Whether the player comes to a slice by a long jump. A real player needs room to stop there."""
        footing, movement = self._footing(index - 1), self._game.movement
        return bool(footing and movement and 2 * footing[0][0] >= movement.jump_distance)

    def _stands_alone(self, root: Placed) -> bool:
        """Whether an object is a hurdle on level ground, so that only getting over it matters."""
        if root in self._optional or not root.is_terrain or self._game.vertical:
            return False
        xs = [x for placed in root.body() for x, _ in placed.cells]
        before, after, bands = min(xs) - 1, max(xs) + 1, self._scenery.bands
        return (
            before >= 0
            and after < self._scenery.length
            and self._is_clear(before)
            and self._is_clear(after)
            and all(self.needed[x] == [root] and bands[x] == bands[before] for x in range(before + 1, after))
        )

    def _is_climbable(self, tier: Placed) -> bool:
        """Whether a stack stays over its base, and a player can get up it."""
        movement = self._game.movement
        if tier.relation != SUPPORTS or self._rooted.intersection(tier.piece.tiles) or not movement:
            return False
        left, bottom = tier.origin
        tops = [0] * len(tier.piece.tiles)
        for x, height in (cell for placed in tier.body() for cell in placed.cells):
            if not 0 <= x - left < len(tops) or height < bottom:
                return False
            tops[x - left] = max(tops[x - left], height - bottom + 1)
        return all(high - low <= movement.jump_height for low, high in pairwise([0, *tops]))

    def _shape(self, child: Placed) -> frozenset[tuple[object, ...]]:
        """An object's outline and kinds. Rooted tiles fit together in one way only, so they count too."""
        x, height = child.origin
        return frozenset(
            (
                (placed.origin[0] - x, placed.origin[1] - height),
                (placed.piece.kind, len(placed.piece.tiles), placed.piece.height),
                placed.piece.tiles if self._rooted.intersection(placed.piece.tiles) else "",
            )
            for placed in child.body()
        )

    def _is_clear(self, index: int) -> bool:
        """Whether a slice holds no needed object, and a player who stands in it needs nothing from before."""
        footing = self._footing(index)
        return not self.needed[index] and footing is not None and all(back == 0 for back, _ in footing)

    def _countdown(self, index: int) -> int | None:
        """In the last screen, the needed objects still to come. It makes levels end as the corpus's do."""
        if index <= self._scenery.length - self._ending:
            return None
        return len({root for later in range(index, self._scenery.length) for root in self.needed[later]})

    def _overhang(self, objects: dict[int, list[Placed]], index: int) -> frozenset[tuple[int, int, bool]]:
        """The tiles, from the last slice on, of the objects in that slice: (slices ahead, lane, terrain)."""
        game = self._game
        return frozenset(
            (slice_of(cell, game) - index, lane_of(cell, game), placed.is_terrain)
            for root in objects[index - 1]
            for placed in root.body()
            for cell in placed.cells
            if slice_of(cell, game) >= index - 1
        )
