"""A given map as a grammar sees it."""

from collections.abc import Iterator

import numpy as np

from generators.from_places.learning.sheets import GROUND_ROLES
from generators.from_places.model import OUTSIDE
from generators.from_places.painter.filling.brief import BANNED, Brief
from generators.from_places.painter.filling.habits import Habits
from generators.from_places.parsing.parser import Parser
from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.maps import Map, MapObject
from levelgraph.model.places import EMPTY, Place
from levelgraph.play.places.moves import beside


class Original:
    def __init__(self, found: Map, place: Place, habits: Habits, parser: Parser) -> None:
        self.map, self.place, self.habits = found, place, habits
        self.layers, self.props, self._looks = parser.ground_of(found)
        self._look_of = parser.stack_looks[habits.atlas.stack]
        sources = np.flatnonzero(habits.atlas.pattern >= 0)
        has = np.zeros((len(habits.grammar.frames), parser.stack_looks.max() + 2))
        has[habits.frame_of[sources // habits.atlas.pitch**2], self._look_of[sources]] = 1
        uses = np.sqrt(np.bincount(self._looks.ravel() % has.shape[1], minlength=has.shape[1]))
        sizes = np.abs(
            np.log([each.terrain.shape for each in habits.grammar.frames]) - np.log(place.terrain.shape)
        )
        self.frame = int((has @ uses / uses.sum() - 0.01 * sizes.sum(1)).argmax())
        """The input whose art is most like its own."""

    def sources(self, brief: Brief) -> Ints32:
        """For each cell, the source that is most like it."""
        return nearest_sources(brief, self.place.terrain, self._looks, self._look_of)

    def prop_cells(self) -> list[tuple[np.ndarray, ...]]:
        """For each of its props, the tiles' cells as an index into a grid."""
        props = self.habits.grammar.props
        return [
            tuple(np.array([(top + y, left + x) for x, y, _ in props[n].tiles]).T)
            for n, left, top in self.props
        ]

    def marked(self) -> Bools:
        """The cells of its locks, and of the tiles that are its starts, goals and keys."""
        cells = self.place.covered("lock")
        for spot in (spot for role in ("start", "goal", "key") for spot in self.place.having(role)):
            cells[spot.box.cells()] |= spot.object is None and bool(spot.name)
        return cells

    def is_shape(self, thing: MapObject) -> bool:
        played = self.habits.grammar.roles.of_object(thing)
        return bool(played & GROUND_ROLES) and played.isdisjoint(("start", "goal", "key", "lock"))

    def needed(self) -> Iterator[MapObject]:
        """The objects that a map cannot lose: those of play, those that it has once, and linked ones."""
        habits, roles = self.habits, self.habits.grammar.roles
        targets = {target for thing in self.map.objects for target in thing.references}
        for thing in self.map.objects:
            keys = {f"kind:{thing.kind}", f"named:{thing.type}/{thing.name}"}
            is_played = not roles.of_object(thing).isdisjoint(("start", "goal", "key", "lock"))
            if (
                is_played
                or thing.id in targets
                or thing.references
                or keys & habits.single & set(habits.needed)
            ):
                yield thing

    def spared(self, free: Bools, *, keep_placed: bool) -> Bools:
        """Those free cells that may change: none that is needed, and none of what reaches beyond them."""
        grammar, terrain = self.habits.grammar, self.place.terrain
        kept = np.zeros(free.shape, bool)
        for role in ("start", "goal", "key", "lock"):
            kept |= self.place.covered(role)
        for thing in self.map.objects if keep_placed else self.needed():
            if max(thing.box.width, thing.box.height) <= grammar.side // 2:
                kept[thing.box.cells()] = True
        if keep_placed:
            kept |= terrain != (
                EMPTY if grammar.roles.player.view == "side" else np.bincount(terrain.ravel()).argmax()
            )
        for (number, *_), cells in zip(self.props, self.prop_cells(), strict=True):
            is_of_kept_object = bool(grammar.props[number].members) and kept[cells].any()
            kept[cells] |= keep_placed or is_of_kept_object or not free[cells].all()
        for thing in self.map.objects:
            cells_of_thing = thing.box.cells()
            is_cut = not free[cells_of_thing].all() and not (self.is_shape(thing) and thing.is_rectangle)
            kept[cells_of_thing] |= is_cut and max(thing.box.width, thing.box.height) <= grammar.side // 2
        if grammar.roles.player.view == "side":
            kept[1:] |= kept[:-1] & (terrain[:-1] == EMPTY) & (terrain[1:] != EMPTY)
        # A lock is of no use without the walls beside it.
        return free & ~kept & ~beside(self.place.covered("lock"))


def patterns_of(terrain: Bytes) -> np.ndarray:
    """As `Atlas.pattern`."""
    (height, width), rimmed = terrain.shape, np.pad(terrain, 1, constant_values=OUTSIDE)
    patterns = np.zeros(terrain.shape, np.int64)
    for down in range(3):
        for across in range(3):
            patterns = patterns << 3 | rimmed[down : down + height, across : across + width]
    return patterns


def nearest_sources(
    brief: Brief, terrain: Bytes, looks: Ints32 | None = None, look_of: Ints32 | None = None
) -> Ints32:
    """The sources most like the cells in look and pattern. `look_of` has each source's look."""
    atlas, patterns = brief.habits.atlas, patterns_of(terrain)
    squares = np.argsort((brief.bias >= BANNED) * 2 + (brief.habits.frame_of != brief.number), kind="stable")
    sources = (squares[:, None] * atlas.pitch**2 + np.arange(atlas.pitch**2)).ravel()
    sources = sources[atlas.pattern[sources] >= 0]
    own = atlas.pattern[sources].astype(np.int64)
    if looks is not None and look_of is not None:
        own, patterns = own | look_of[sources].astype(np.int64) << 27, patterns | looks.astype(np.int64) << 27
    firsts = np.sort(np.unique(own, return_index=True)[1])
    sources, own, found = sources[firsts], own[firsts], np.full(terrain.shape, sources[0], np.int32)
    is_kin = brief.bias[sources // atlas.pitch**2] < BANNED
    centre, cross, whole, look = 0o000070000, 0o070777070, 0o777777777, -1 << 27
    for mask in (centre, cross, whole, look | centre, look | cross, look | whole):
        # Strange art serves only for terrain, or a look, that the frame's kin lack.
        usable = is_kin | (mask & whole == centre)
        known, firsts = np.unique(own[usable] & mask, return_index=True)
        if len(known):
            at = np.minimum(np.searchsorted(known, patterns & mask), len(known) - 1)
            found = np.where(known[at] == patterns & mask, sources[usable][firsts[at]], found).astype(
                np.int32
            )
    return found
