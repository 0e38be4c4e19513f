"""Making a finished map's keys and locks pair as those of its corpus do."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from generators.from_places.exchanging import Exchange
from generators.from_places.key_looks import Look, Looks, looks_in, setting_of
from generators.from_places.model import Cell, PainterModel
from levelgraph.base.errors import RequestError
from levelgraph.model.maps import Map, MapObject
from levelgraph.model.pairing import PLAIN
from levelgraph.model.places import Place, Spot, place_of, thing_of
from levelgraph.model.roles import Roles
from levelgraph.play.places.locks import Locks, Stage, locks_of
from levelgraph.play.places.outcomes import play


@dataclass
class _Pair:
    """Keys and locks that get one colour."""

    links: list[tuple[int, int]] = field(default_factory=list)
    """Each lock after its key, numbered as by `key_pairs`."""
    name: str = ""


def paired(found: Map, painter: PainterModel, wanted: Sequence[tuple[Cell, Cell, str]] = ()) -> Map:
    """The map, with each lock opened by one key that the player can get before it.

    `wanted` prescribes pairs: a key's foot, a cell of its lock, and the pair's name or "". A name that is
    one of the corpus's colours picks it. Pairs get different colours until these run out. A game of plain
    keys keeps its map. `RequestError` is raised for a wanted pair that the map or the game cannot have.
    """
    if not painter.roles.selectors.get("lock"):
        return found
    looks = looks_in(painter)
    if not looks.colours or not any(look.colour or look.slots for look in looks.keys + looks.locks):
        return found
    place = place_of(found, painter.roles)
    if not place.having("lock") and not wanted:
        return found
    pairs = _prescribed(place, wanted)
    taken = {lock: key for pair in pairs for key, lock in pair.links}
    for lock, key in _in_order(place, painter.roles, taken).items():
        own = next((pair for pair in pairs if key in dict(pair.links)), None)
        if own is None:
            pairs.append(own := _Pair())
        own.links.append((key, lock))
    return _Painting(found, painter, place, looks).of(pairs, is_prescribed=bool(wanted))


def _prescribed(place: Place, wanted: Sequence[tuple[Cell, Cell, str]]) -> list[_Pair]:
    keys = {spot.box.foot: number for number, spot in enumerate(place.having("key"))}
    locks = {cell: number for number, (_, cells) in enumerate(locks_of(place)) for cell in cells}
    pairs: dict[str | int, _Pair] = {}
    for foot, cell, name in wanted:
        for role, (x, y), known in (("key", foot, keys), ("lock", cell, locks)):
            if (x, y) not in known:
                raise RequestError(f"the map has no {role} to pair at x {x} and y {y}")
        links = pairs.setdefault(name or keys[foot], _Pair(name=name)).links
        links += {(keys[foot], locks[cell])}.difference(links)
    return list(pairs.values())


def _in_order(place: Place, roles: Roles, taken: dict[int, int]) -> dict[int, int]:
    """For each lock that is not `taken`, a key that is at hand when a play with plain keys opens it."""
    locks = locks_of(place)
    if len(taken) == len(locks):
        return {}
    last, stages = _fullest_play(place, roles, opens_all=False)
    if len(last.opened) < len(locks):
        # Too few keys lie in reach, so some must serve twice.
        last, stages = _fullest_play(place, roles, opens_all=True)
    chosen: dict[int, int] = {}
    for count, lock in enumerate(last.opened):
        before = (stage.keys for stage in stages if stage.opened == last.opened[:count])
        held = max((own for own in before if own == last.keys[: len(own)]), key=len, default=last.keys)
        if lock not in taken:
            uses = Counter((taken | chosen).values())
            # The key that was found last makes each lock worth opening.
            chosen[lock] = min(reversed(held), key=uses.__getitem__)
    return chosen


def _fullest_play(place: Place, roles: Roles, *, opens_all: bool) -> tuple[Stage, list[Stage]]:
    """The stage with most locks open, and all that were tried."""
    # Locks keep one tag for each sort, since tiles of two sorts that touch are two locks.
    tags = PLAIN.union(*(spot.tags for spot in place.having("lock")))
    keys = tuple(spot._replace(tags=tags, opens_all=opens_all) for spot in place.having("key"))
    plain = replace(place, spots={**place.spots, "key": keys})
    start = play(plain, roles).start
    if start is None:
        return Stage((0, 0)), []
    locks, stages = Locks(plain, roles.player), []
    for stage, *_ in locks.stages(start):
        stages.append(stage)
        if len(stage.opened) == len(locks.cells):
            break
    return max(stages, key=lambda stage: len(stage.opened)), stages


class _Painting:
    def __init__(self, found: Map, painter: PainterModel, place: Place, looks: Looks) -> None:
        self._found, self._roles, self._place, self._looks = found, painter.roles, place, looks
        self._exchange, self._covered = Exchange(found, painter), place.covered("lock")
        tiles = {spot.box.foot: spot for spot in place.having("lock") if spot.object is None}
        self._locks = [
            [spot] if spot.object is not None else [tiles[cell] for cell in cells]
            for spot, cells in locks_of(place)
        ]

    def of(self, pairs: list[_Pair], *, is_prescribed: bool) -> Map:
        keys, uses = self._place.having("key"), Counter[str]()
        for pair in sorted(pairs, key=lambda pair: pair.name.casefold() not in self._looks.colours):
            colour = min(self._looks.colours, key=lambda colour: self._cost(pair, colour, uses))
            uses[colour] += 1
            self._paint(pair, colour, is_prescribed)
        for spare in sorted(set(range(len(keys))) - {key for pair in pairs for key, _ in pair.links}):
            old = self._look_of("key", keys[spare])
            colour = min(self._looks.colours, key=lambda own: (uses[own], not old or own != old.colour))
            number, look = self._put("key", keys[spare], colour, 0)
            self._exchange.point(number, look.slots, [])
        return self._exchange.map()

    def _cost(self, pair: _Pair, colour: str, uses: Counter[str]) -> tuple[bool, int, int, int]:
        """Least for the colour that was asked for, and then for one that fits, is unused, and is there."""
        spots = [spot for _, lock in pair.links for spot in self._locks[lock]]
        misfits = sum(self._best("lock", spot, colour, 0)[0] for spot in spots)
        olds = [self._look_of("lock", spot) for spot in spots]
        olds += (self._look_of("key", self._place.having("key")[key]) for key, _ in pair.links)
        changes = sum(old is None or old.colour != colour for old in olds)
        return not pair.name or colour != pair.name.casefold(), misfits, uses[colour], changes

    def _paint(self, pair: _Pair, colour: str, is_prescribed: bool) -> None:
        spots, served = self._place.having("key"), Counter(key for key, _ in pair.links)
        keys = {key: self._put("key", spots[key], colour, count) for key, count in served.items()}
        locks = {}
        for key, lock in pair.links:
            for spot in self._locks[lock]:
                locks[lock], look = self._put("lock", spot, colour, 1)
                self._exchange.point(locks[lock], look.slots, [keys[key][0]])
        for key, (number, look) in keys.items():
            if is_prescribed and 0 < len(look.slots) < served[key]:
                x, y = spots[key].box.foot
                raise RequestError(
                    f"the key at x {x} and y {y} cannot name {served[key]} locks, "
                    f"since those of your maps name at most {len(look.slots)}",
                    fix="Give each lock a key of its own.",
                )
            self._exchange.point(number, look.slots, [locks[lock] for own, lock in pair.links if own == key])

    def _put(self, role: str, spot: Spot, colour: str, slots: int) -> tuple[int | None, Look]:
        _, new = self._best(role, spot, colour, slots)
        return self._exchange.put(spot, self._look_of(role, spot), new), new

    def _side(self, role: str) -> list[Look]:
        return self._looks.keys if role == "key" else self._looks.locks

    def _look_of(self, role: str, spot: Spot) -> Look | None:
        def facts(thing: MapObject) -> object:
            size = len(thing.box.columns), len(thing.box.rows)
            return thing.type, thing.name, thing.tile, thing.properties, len(thing.references), size

        own = facts(thing_of(self._found, self._roles, role, spot))
        return next((look for look in self._side(role) if facts(look.member.thing) == own), None)

    def _best(self, role: str, spot: Spot, colour: str, slots: int) -> tuple[bool, Look]:
        """The look of a colour that suits a spot best, after whether it has the wrong size for a lock."""
        old, setting = (
            self._look_of(role, spot),
            setting_of(self._place.terrain, self._covered, spot.box.foot),
        )
        size = len(spot.box.columns), len(spot.box.rows)

        def rank(look: Look) -> tuple[bool, int, bool, bool, int]:
            box = look.member.thing.box
            return (
                role == "lock" and (len(box.columns), len(box.rows)) != size,
                max(0, slots - len(look.slots)),
                look is not old,
                look.is_tile != (spot.object is None),
                -look.settings.get(setting, 0),
            )

        best = min((look for look in self._side(role) if look.colour == colour), key=rank)
        return rank(best)[0], best
