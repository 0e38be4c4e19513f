"""The keys and locks that a grammar's corpus has, each with its colour and its art."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell, Member, PainterModel
from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.maps import Box, MapObject
from levelgraph.model.pairing import BY_REFERENCE, evident_rules, marks_of, pair_names
from levelgraph.model.places import SOLID

Setting = tuple[int, ...]
"""For each side of a lock's cell: 0 if it is open, 1 if it blocks, and 2 for more of a lock."""


@dataclass(frozen=True, eq=False)
class Look:
    """One key or lock of the corpus."""

    member: Member
    """A tile is given as an object too. The foot of its box is cell (0, 0)."""
    is_tile: bool
    art: tuple[tuple[int, int, int], ...]
    """The parts that show it, each with its (x, y)."""
    settings: Mapping[Setting, int]
    """How often a lock stood in each."""
    colour: str = ""
    """The name of the pair that it belongs to, whatever it points at."""
    slots: tuple[int, ...] = ()
    """Which of its references pair it."""


class Looks(NamedTuple):
    keys: list[Look]
    locks: list[Look]

    @property
    def colours(self) -> list[str]:
        """Those that both a key and a lock have. Plain ones have the colour ""."""
        locks = {look.colour for look in self.locks}
        return list(dict.fromkeys(look.colour for look in self.keys if look.colour in locks))


@lru_cache(maxsize=4)
def looks_in(painter: PainterModel) -> Looks:
    keys, locks = list(_keys(painter)), list(_locks(painter))
    stated = painter.roles.pairing
    # The ids of several maps mean nothing together.
    own, others = ([replace(look.member.thing, id="") for look in side] for side in (keys, locks))
    rules = evident_rules(own, others)
    if stated is not None:
        # Where references decide, a red key should still not open a blue door.
        rules = (*stated, *rules) if BY_REFERENCE in stated else stated
    names = pair_names(own + others, marks_of(own, others, rules))
    points = stated is None or BY_REFERENCE in stated
    partners = [{thing.kind for thing in side if points} for side in (others, own)]
    looks = [
        replace(
            look,
            colour=names[at].casefold(),
            slots=tuple(n for n, kind in enumerate(look.member.targets) if kind in partners[at >= len(keys)]),
        )
        for at, look in enumerate(keys + locks)
    ]
    return Looks(looks[: len(keys)], _with_own_art(looks[len(keys) :], painter))


def setting_of(terrain: Bytes, locks: Bools, cell: Cell) -> Setting:
    (x, y), (height, width) = cell, terrain.shape
    return tuple(
        (2 if locks[b, a] else int(terrain[b, a] >= SOLID)) if 0 <= a < width and 0 <= b < height else 1
        for a, b in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1))
    )


def _tile(painter: PainterModel, number: int) -> Member:
    part = painter.parts[number]
    layer = painter.layers[part.layer].name
    known = (frame.blank.properties_of(layer, part.tile) for frame in painter.frames)
    properties = next(filter(None, known), dict[str, str]())
    return Member(MapObject(layer, Box(0, 0, 1, 1), tile=part.tile, properties=properties), part.layer)


def _keys(painter: PainterModel) -> Iterator[Look]:
    for prop, tally in zip(painter.props, painter.tallies, strict=True):
        if not tally["role:key"] or not prop.weight:
            continue
        found = [(m, m.thing.box.foot, 0) for m in prop.members if "key" in painter.roles.of_object(m.thing)]
        found += [(_tile(painter, n), (x, y), n) for x, y, n in prop.tiles if "key" in painter.parts[n].roles]
        for member, (x, y), part in found:
            near = ((a - x, b - y, number) for a, b, number in prop.tiles)
            art = tuple(
                tile
                for tile in near
                if tile == (0, 0, part) or (len(found) == 1 and not painter.parts[tile[2]].roles - {"floor"})
            )
            yield Look(
                member if part else member._replace(thing=member.thing.moved(-x, -y)), bool(part), art, {}
            )


def _locks(painter: PainterModel) -> Iterator[Look]:
    """Their art is still all that their cells held."""
    marks = [[part for part in stack if "lock" in painter.parts[part].roles] for stack in painter.stacks]
    is_lock = np.array(list(map(bool, marks)))
    seen: dict[int, Counter[Setting]] = defaultdict(Counter)
    for region in painter.regions:
        locks = is_lock[region.cells]
        for y, x in (np.argwhere(locks[1:-1, 1:-1]) + 1).tolist():
            seen[int(region.cells[y, x])][setting_of(painter.terrains[region.cells], locks, (x, y))] += 1
    shapes: dict[int, dict[Cell, int]] = defaultdict(dict)
    for stack, own in enumerate(marks):
        for number in own:
            part = painter.parts[number]
            if part.shape is None:
                art = tuple((0, 0, each) for each in painter.stacks[stack])
                yield Look(_tile(painter, number), True, art, seen[stack])
            else:
                shapes[part.shape].setdefault(part.offset, stack)
    for number, cells in shapes.items():
        member = painter.shapes[number].member
        x, y = member.thing.box.foot
        art = tuple((a - x, b - y, each) for (a, b), stack in cells.items() for each in painter.stacks[stack])
        yield Look(member._replace(thing=member.thing.moved(-x, -y)), False, art, seen[cells.get((x, y), 0)])


def _with_own_art(locks: list[Look], painter: PainterModel) -> list[Look]:
    """A lock's art is what no lock of another colour has, and no cell without a lock."""
    played = [any("lock" in painter.parts[part].roles for part in stack) for stack in painter.stacks]
    ground = {
        part for stack, is_lock in zip(painter.stacks, played, strict=True) if not is_lock for part in stack
    }
    colours = defaultdict(set)
    for look in locks:
        for *_, part in look.art:
            colours[part].add(look.colour)
    own = {part for part, seen in colours.items() if len(seen) == 1 and painter.parts[part].tile} - ground
    return [replace(look, art=tuple(tile for tile in look.art if tile[2] in own)) for look in locks]
