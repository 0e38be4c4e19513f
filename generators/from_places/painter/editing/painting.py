"""Small edits of a map: painting terrain, moving its start or goal, and finding the rule behind a cell."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_dilation

from generators.from_places.model import Cell, PainterModel
from generators.from_places.painter.editing.dressing import clothed, require_known
from generators.from_places.painter.editing.merging import merged
from generators.from_places.painter.editing.originals import nearest_sources
from generators.from_places.painter.editing.redrawing import Redrawer
from generators.from_places.painter.filling.casting import Caster
from generators.from_places.painter.filling.composing import map_of
from generators.from_places.painter.filling.siting import Sites
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.painter.joining.canvas import INSIDE
from generators.from_places.painter.joining.tables import TERRAIN_LOCK
from generators.from_places.parsing.derivation import PlaceParse
from levelgraph.base.errors import InputError, RequestError
from levelgraph.model.maps import Map
from levelgraph.model.places import SOLID, TERRAIN_NAMES
from levelgraph.model.roles import SPOT_ROLES

_HALO = 2


def _require_inside(found: Map, cell: Cell) -> None:
    if not (0 <= cell[0] < found.width and 0 <= cell[1] < found.height):
        raise InputError(
            f"the cell {cell[0]},{cell[1]} is not within the map", fix="Count from 0,0 at the top left."
        )


def painted(redrawer: Redrawer, cells: Mapping[Cell, int], rng: np.random.Generator) -> Map:
    """The cells get that terrain and its art, apart from those of a start, goal, key or lock."""
    original, brief = redrawer.original, redrawer.brief
    terrain, old = original.place.terrain.copy(), original.place.terrain
    for (x, y), kind in cells.items():
        _require_inside(original.map, (x, y))
        if kind not in range(len(TERRAIN_NAMES)):
            raise InputError(f"{kind!r} is no terrain", fix=f"Give 0 to {len(TERRAIN_NAMES) - 1}.")
        terrain[y, x] = kind
    held = np.any([original.place.covered(role) for role in ("start", "goal", "key", "lock")], 0)
    terrain[held] = old[held]
    if not (changed := terrain != old).any():
        return original.map
    require_known(brief, terrain[changed], original.map.source)
    # What stood on a changed cell, or hung from it, goes with it.
    touched = binary_dilation(changed, [[0, 1, 0]] * 3 if brief.habits.player.view == "side" else [[1]])
    free, wholes = binary_dilation(changed, np.ones((3, 3)), _HALO), original.prop_cells()
    for own in wholes:
        free[own] |= touched[own].any()
    for own in wholes:
        free[own] &= touched[own].any()
    free = (free | changed) & ~original.marked()
    sources = np.where(changed, nearest_sources(brief, terrain), redrawer.sources)
    # The open cells nearby keep what fills them, such as sky or a cave's wall, unless their art then clashes.
    canvas, _ = clothed(brief, sources, terrain, free & (changed | (terrain >= SOLID)), rng)
    canvas.board.lock[INSIDE][free] = TERRAIN_LOCK
    canvas.mend_art(brief.bias)
    stage = Stage.on(brief, canvas, free)
    Caster(
        Sites(stage, redrawer.outcome.start or (0, 0)), ("objects", *(f"role:{r}" for r in SPOT_ROLES))
    ).carry()
    stage.stacks[~free] = 0
    return merged(original, map_of(stage, is_patch=True), brief.frame, free, cleared=touched)


def moved(redrawer: Redrawer, role: str, to: Cell) -> Map:
    """The first start or goal stands elsewhere, with the tiles that show it."""
    original, grammar = redrawer.original, redrawer.brief.habits.grammar
    found, spots = original.map, original.place.having(role) if role in ("start", "goal") else ()
    _require_inside(found, to)
    if not spots or not spots[0].name:
        raise RequestError(
            f"the map marks no {role}", file=found.source, fix="Give the game one, or move another."
        )
    if original.place.terrain[to[::-1]] >= SOLID:
        raise RequestError(f"the player cannot be in the cell {to[0]},{to[1]}", fix="Choose a free one.")
    spot, (x, y) = spots[0], spots[0].box.foot
    across, down, places = to[0] - x, to[1] - y, {number: at for at, number in enumerate(original.layers)}
    tiles = [
        (places[grammar.parts[part].layer], left + dx, top + dy)
        for number, left, top in original.props
        if grammar.tallies[number][f"role:{role}"] and (left, top) == (x, y)
        for dx, dy, part in grammar.props[number].tiles
    ]
    if spot.object is None and not tiles:
        tiles = [
            (at, x, y)
            for at, layer in enumerate(found.layers)
            if layer.kind == "tiles" and layer.tiles[layer.cells[y, x]] == spot.name
        ]
    rows = {at: found.layers[at].rows() for at, *_ in tiles}
    taken = [(at, x + across, y + down, rows[at][y][x]) for at, x, y in tiles]
    for at, x, y in tiles:
        under = (
            grammar.parts[part]
            for part in grammar.stacks[redrawer.brief.habits.atlas.stack[redrawer.sources[y, x]]]
        )
        rows[at][y][x] = next((part.tile for part in under if part.layer == original.layers[at]), "")
    for at, x, y, tile in taken:
        _require_inside(found, (x, y))
        rows[at][y][x] = tile
    return replace(
        found,
        layers=tuple(
            layer.filled(rows[at]) if at in rows else layer for at, layer in enumerate(found.layers)
        ),
        objects=tuple(
            each.moved(across, down) if at == spot.object else each for at, each in enumerate(found.objects)
        ),
    )


def part_at(grammar: PainterModel, parse: PlaceParse, cell: Cell) -> int | None:
    """The number among `grammar.productions` of the prop at a cell, or else of its region."""
    (x, y), first_region = cell, len(grammar.frames) + len(grammar.legs)
    owners = [number for number, prop in enumerate(grammar.props) for _ in prop.members]
    things = sorted(parse.objects, key=lambda each: each.thing.box.width * each.thing.box.height)
    props = [
        owners[model]
        for model, thing in things
        if model is not None and model < len(owners) and x in thing.box.columns and y in thing.box.rows
    ]
    props += (
        n
        for n, left, top in parse.props
        if any(tile[:2] == (x - left, y - top) for tile in grammar.props[n].tiles)
    )
    if props:
        return first_region + len(grammar.regions) + props[0]
    covering = [
        each for each in parse.patches if 0 <= x - each.x < each.width and 0 <= y - each.y < each.height
    ]
    return (
        first_region + max(covering, key=lambda each: each.width * each.height).region if covering else None
    )
