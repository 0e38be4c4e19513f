"""Giving a position in a map's own fields a like position in a new map."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from generators.from_places.model import OUTSIDE, Anchor, Cell, Frame
from levelgraph.formats.positions import points_of, with_points
from levelgraph.model.arrays import Bytes
from levelgraph.model.maps import Map
from levelgraph.model.places import Place, place_of
from levelgraph.model.roles import Roles
from levelgraph.play.places.moves import reach

_BESIDE = 2
"""A point is at an object if it is within this many cells of its foot."""
_MOSTLY = 0.75
"""A field follows a kind of object if this share of its points are at one."""


def anchors_in(maps: Sequence[Map], places: Sequence[Place]) -> list[tuple[Anchor, ...]]:
    """For each map, those of its points that are at what the field's points usually are."""
    offers = [list(_offers(found, place)) for found, place in zip(maps, places, strict=True)]
    points = Counter(name for found in maps for name, _ in points_of(found))
    met = Counter((anchor.field, anchor.at) for own in offers for anchor in own)
    result = []
    for own in offers:
        usual = [anchor for anchor in own if met[anchor.field, anchor.at] >= _MOSTLY * points[anchor.field]]
        usual.sort(key=lambda anchor: met[anchor.field, anchor.at])
        result.append(tuple({(anchor.field, anchor.item): anchor for anchor in usual}.values()))
    return result


def _offers(found: Map, place: Place) -> Iterator[Anchor]:
    for (name, item), (x, y) in points_of(found).items():
        for at, feet in _feet(found, place).items():
            offset = min(((x - fx, y - fy) for fx, fy in feet), key=lambda each: max(map(abs, each)))
            if max(map(abs, offset)) <= _BESIDE:
                yield Anchor(name, item, at, offset)


def _feet(found: Map, place: Place) -> dict[str, list[Cell]]:
    feet = {f"role:{role}": [spot.box.foot for spot in own] for role, own in place.spots.items() if own}
    for thing in found.objects:
        feet.setdefault(f"kind:{thing.kind}", []).append(thing.box.foot)
    return feet


def with_like_points(found: Map, frame: Frame, roles: Roles) -> Map:
    """Each point goes to its object, or else to the same share of the map, on terrain like its own."""
    points = points_of(frame.blank)
    if not points:
        return found
    place = place_of(found, roles)
    feet, anchors = _feet(found, place), {(each.field, each.item): each for each in frame.anchors}
    old_start = [frame.start] if frame.start else []
    old_steps, steps = (
        reach(terrain, [_inside(cell, terrain) for cell in starts[:1]], roles.player).steps
        for terrain, starts in ((frame.terrain, old_start), (place.terrain, feet.get("role:start", [])))
    )
    old, new = (_grounds(terrain, roles) for terrain in (frame.terrain, place.terrain))
    (ys, xs), cells = np.indices(place.terrain.shape), {}
    for slot, point in points.items():
        x, y = _inside(point, frame.terrain)
        aim = x * found.width / frame.blank.width, y * found.height / frame.blank.height
        # In rising order: out of reach, on other ground, in other terrain, and away from its object.
        unlike = 2 * (new != old[y, x]) + ((old_steps[y, x] >= 0) & (steps < 0))
        unlike += 4 * (place.terrain != frame.terrain[y, x])
        if (anchor := anchors.get(slot)) and anchor.at in feet:
            foot = min(feet[anchor.at], key=lambda cell: np.hypot(cell[0] - aim[0], cell[1] - aim[1]))
            aim = foot[0] + anchor.offset[0], foot[1] + anchor.offset[1]
            if anchor.offset == (0, 0):
                unlike[:] = 0
            unlike += 8 * (np.maximum(abs(xs - foot[0]), abs(ys - foot[1])) > _BESIDE)
        best = np.lexsort((np.hypot(xs - aim[0], ys - aim[1]).ravel(), unlike.ravel()))[0]
        cells[slot] = int(xs.flat[best]), int(ys.flat[best])
    return with_points(found, cells)


def _grounds(terrain: Bytes, roles: Roles) -> Bytes:
    """What each cell stands on, which only a side view has."""
    below = np.pad(terrain, ((0, 1), (0, 0)), constant_values=OUTSIDE)[1:]
    return below if roles.player.view == "side" else terrain


def _inside(cell: Cell, terrain: Bytes) -> Cell:
    return min(max(cell[0], 0), terrain.shape[1] - 1), min(max(cell[1], 0), terrain.shape[0] - 1)
