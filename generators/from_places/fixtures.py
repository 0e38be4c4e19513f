"""Objects that belong to a map's bounds: rectangles that span it, and whatever lies outside it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from generators.from_places.model import Frame, Member
from levelgraph.model.maps import Box, Map, MapObject
from levelgraph.model.roles import SPOT_ROLES, Roles

_MARGIN = 1
"""A rectangle still spans a map if it stops at a wall of this many cells."""
_FOOTING = frozenset(("solid", "one-way", "floor", "climbable", "breakable", "lock"))
"""Within the map these follow the new terrain, however large they were."""


def fixtures_in(maps: Sequence[Map], roles: Roles) -> set[MapObject]:
    found: set[MapObject] = set()
    played: dict[str, list[tuple[MapObject, bool]]] = defaultdict(list)
    for each in maps:
        for thing in each.objects:
            own, spans = roles.of_object(thing), any(_spans(thing, each))
            if (is_outside(thing.box, each) and own.isdisjoint(SPOT_ROLES)) or (spans and not own):
                found.add(thing)
            elif own and own.isdisjoint(_FOOTING):
                played[thing.kind].append((thing, spans))
    # One pool of lava that happens to be as wide as its map is terrain like the others.
    return found | {thing for own in played.values() if all(s for _, s in own) for thing, _ in own}


def _spans(thing: MapObject, found: Map) -> tuple[bool, bool]:
    """Across, and down."""
    box = thing.box
    across, down = (
        thing.is_rectangle and start <= _MARGIN and start + length >= whole - _MARGIN
        for start, length, whole in ((box.x, box.width, found.width), (box.y, box.height, found.height))
    )
    return across, down


def is_outside(box: Box, found: Map) -> bool:
    sides = (box.columns, found.width), (box.rows, found.height)
    return any(cells.stop <= 0 or cells.start >= whole for cells, whole in sides)


def with_fixtures(
    groups: Sequence[list[Member]], frame: Frame, size: tuple[int, int], roles: Roles
) -> list[list[Member]]:
    """A new map's objects, with its frame's fixtures at its own bounds."""
    spots = {m.thing.kind: m.thing for m in frame.fixtures if roles.of_object(m.thing) & {*SPOT_ROLES}}
    own = [member for member in frame.fixtures if member.thing.kind not in spots]
    # A hazard inside the map came with the terrain too, in pieces.
    pieces = {
        thing.kind for thing, *_ in own if roles.of_object(thing) and not is_outside(thing.box, frame.blank)
    }

    def fitted(member: Member, like: MapObject) -> Member:
        """A finish line stays where it was placed, and only grows."""
        box, spans = _fitted(like, frame.blank, size), _spans(like, frame.blank)
        if member.thing is not like:
            box = Box(*((box if spans[at % 2] else member.thing.box)[at] for at in range(4)))
        return member._replace(thing=replace(member.thing, box=box))

    kept = [
        [fitted(m, spots[m.thing.kind]) if m.thing.kind in spots else m for m in group]
        for group in groups
        if not any(member.thing.kind in pieces for member in group)
    ]
    return [*kept, [fitted(member, member.thing) for member in own]]


def _fitted(thing: MapObject, old: Map, size: tuple[int, int]) -> Box:
    sides = zip(thing.box[:2], thing.box[2:], _spans(thing, old), (old.width, old.height), size, strict=True)
    (x, width), (y, height) = (_along(*side) for side in sides)
    return Box(x, y, width, height)


def _along(start: float, length: float, spans: bool, old: int, new: int) -> tuple[float, float]:
    """The start and the length on one axis. It keeps to an edge that it is at, and else to its share."""
    if spans:
        return start, max(length + new - old, 1)
    if start <= _MARGIN:
        return start, length
    if start + length >= old - _MARGIN:
        return start + new - old, length
    return start + round(start / (old - length) * (new - old)), length
