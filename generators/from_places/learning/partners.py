"""Objects that move as one: an enemy and its patrol, a platform and its path, a lever and what it names."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from generators.from_places.model import Cell
from levelgraph.formats.positions import Point, lines_of
from levelgraph.model.maps import Map, MapObject
from levelgraph.model.roles import TERRAIN_ROLES, Roles

Partners = tuple[MapObject, MapObject]

_OWN_PLACE = frozenset(("start", "goal", "key", "lock"))
"""The route decides where these go."""
_BESIDE = 3
"""How far from one of those its partner may be."""
_USUALLY = 0.5
"""An object that merely lies on a line belongs to it, if this share of such lines have one of its kind."""
_LARGEST_RIDER = 4
"""An object with a longer side is ground or a zone, which a line just crosses."""
_HAIR = 1e-3


def partners_in(maps: Sequence[Map], roles: Roles, side: int) -> list[list[Partners]]:
    """For each map. Objects more than `side` apart would fit nowhere as one, unless a line joins them."""
    lines = [
        {each: cells_along(lines_of(each, found)) for each in found.objects if is_line(each, found, roles)}
        for found in maps
    ]
    result = [list(_named(found, own, roles, side)) for found, own in zip(maps, lines, strict=True)]
    riders = [list(_riding(*each, roles)) for each in zip(maps, lines, result, strict=True)]
    kinds = Counter(_sort(line) for own in lines for line in own)
    ridden = Counter(
        (_sort(line), kind) for own in riders for line, kind in {(line, thing.kind) for thing, line in own}
    )
    for pairs, own in zip(result, riders, strict=True):
        pairs += (
            (thing, line)
            for thing, line in own
            if ridden[_sort(line), thing.kind] >= max(2, _USUALLY * kinds[_sort(line)])
        )
    return result


def _sort(line: MapObject) -> str:
    """Lines with no class often have a name each."""
    return line.type or line.layer


def is_line(thing: MapObject, found: Map, roles: Roles) -> bool:
    """Whether an object is a line and no more. An LDtk entity only has one."""
    return found.extension.lower() != ".ldtk" and bool(lines_of(thing, found)) and not roles.of_object(thing)


def _named(found: Map, lines: dict[MapObject, set[Cell]], roles: Roles, side: int) -> Iterator[Partners]:
    by_id = {thing.id: thing for thing in found.objects}
    namers = Counter(target for thing in found.objects for target in set(thing.references))
    for thing in found.objects:
        for other in (by_id[target] for target in thing.references if target in by_id):
            played = roles.of_object(thing), roles.of_object(other)
            far = math.dist(thing.box.foot, other.box.foot)
            if any(each & _OWN_PLACE for each in played):
                # It may have a mere mark at its side, which will not keep it from its place.
                is_partner = far <= _BESIDE and not all(played) and "lock" not in played[0] | played[1]
            else:
                is_partner = other in lines or (far <= side and namers[other.id] == 1)
            if is_partner and other is not thing:
                yield thing, other


def _riding(
    found: Map, lines: dict[MapObject, set[Cell]], named: list[Partners], roles: Roles
) -> Iterator[Partners]:
    """Objects on a line that nothing names."""
    tied = {thing for pair in named for thing in pair}
    free = {line: cells for line, cells in lines.items() if line not in tied}
    for thing in found.objects if free else ():
        if thing in lines or thing in tied or roles.of_object(thing) & _OWN_PLACE:
            continue
        if roles.of_object(thing) & {*TERRAIN_ROLES} and thing.is_rectangle and not thing.type:
            continue  # A mere collision box.
        columns, rows = thing.box.columns, thing.box.rows
        if max(len(columns), len(rows)) > _LARGEST_RIDER:
            continue
        met = (line for line, cells in free.items() if any((x, y) in cells for x in columns for y in rows))
        if line := next(met, None):
            yield thing, line


def cells_along(lines: Sequence[Sequence[Point]]) -> set[Cell]:
    """The cells that lines pass. One that is drawn on the ground's surface passes those above it.

    >>> sorted(cells_along([[(1, 3), (3, 3)]]))
    [(1, 2), (2, 2)]
    """
    cells = set()
    for (x, y), (to_x, to_y) in (pair for line in lines for pair in pairwise(line)):
        steps = max(1, math.ceil(2 * math.dist((x, y), (to_x, to_y))))
        for share in (min(max(step / steps, _HAIR), 1 - _HAIR) for step in range(steps + 1)):
            cells.add((math.floor(x + share * (to_x - x)), math.floor(y + share * (to_y - y) - _HAIR)))
    return cells
