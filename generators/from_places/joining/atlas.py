"""A grammar's regions as the arrays that the kernels search."""

import numpy as np

from generators.from_places.joining.costs import UNSEEN_TILES, clash, hashed, stack_pair, woven
from generators.from_places.joining.tables import Atlas
from generators.from_places.model import OUTSIDE, PlaceGrammar
from levelgraph.compiling import kernel, lean
from levelgraph.model.arrays import Bytes, Ints
from levelgraph.model.places import EMPTY, SOLID

_UNSEEN_PATTERN = 8
_TABLE = 1 << 21


def atlas_of(grammar: PlaceGrammar) -> Atlas:
    pitch, regions = grammar.side + 2, grammar.regions
    stack = np.zeros((len(regions) + 1, pitch, pitch), np.int32)
    nodes = np.full(stack.shape, -1, np.int8)
    inner, on_way = np.zeros(stack.shape, bool), np.zeros(stack.shape, np.uint8)
    for square, region in enumerate(regions, start=1):
        rows, columns = region.cells.shape
        stack[square, :rows, :columns], nodes[square, :rows, :columns] = region.cells, region.nodes
        inner[square, 1 : rows - 1, 1 : columns - 1] = True
    ways = [(square, y, x) for square, region in enumerate(regions, start=1) for x, y in region.way]
    on_way[tuple(np.array(ways, int).reshape(-1, 3).T)] = 1
    facts = np.array([(0,) * 5, *((*r.cells.shape, r.frame, *r.corner[::-1]) for r in regions)], np.int32)
    edges = [(square, *edge) for square, region in enumerate(regions, start=1) for edge in region.reach]
    onward = _onward(nodes, np.array(edges, np.int32).reshape(-1, 3), int(nodes.max()) + 1)

    stacks, sources = stack.ravel(), np.flatnonzero(inner).astype(np.int32)
    terrain = grammar.terrains[stacks]
    pattern, busy = np.full(stacks.shape, -1, np.int32), np.zeros(stacks.shape, np.uint8)
    codes = np.zeros(len(sources), np.int32)
    for down in (-pitch, 0, pitch):
        for across in (-1, 0, 1):
            codes = codes << 3 | terrain[sources + down + across]
    pattern[sources] = codes
    fillings: dict[object, int] = {}
    materials = ({grammar.parts[part].material for part in own} - {0} for own in grammar.stacks)
    keys = zip(grammar.terrains.tolist(), map(frozenset, materials), strict=True)
    material = np.array([fillings.setdefault(key, len(fillings)) for key in keys], np.int32)[stacks]
    weave = np.zeros(stacks.shape, np.int32)
    for step in (1, pitch):
        after = terrain[sources + step]
        busy[sources] |= (after != terrain[sources]) & (after != OUTSIDE)

    parts, channel = _parts(grammar)
    leans = np.zeros(len(parts), np.uint8)
    for bit, step in enumerate((1, -1, pitch, -pitch)):
        is_held = np.arange(len(channel)) > 0
        is_held[parts[np.flatnonzero(np.bincount(stacks[sources[terrain[sources + step] == EMPTY]]))]] = False
        leans[is_held[parts].any(1) & (grammar.terrains != SOLID)] |= 1 << bit
    open_cells = np.bincount(stacks[sources[terrain[sources] == EMPTY]], minlength=len(parts))
    covering = np.bincount(
        channel[parts[parts > 0]], np.repeat(open_cells, (parts > 0).sum(1)), channel.max() + 1
    )
    is_faint = (covering[channel] >= 0.95 * open_cells.sum()) & (grammar.roles.player.view == "side")
    played = {part.layer for part in grammar.parts if part.roles}
    faintness = (is_faint & [part.layer not in played for part in grammar.parts]).astype(np.uint8)
    prices, rarity = np.full(_TABLE, UNSEEN_TILES, np.uint8), np.full(_TABLE, _UNSEEN_PATTERN, np.uint8)
    patterns, by_pattern, counts = np.unique(codes, return_inverse=True, return_counts=True)
    # A pattern is common if about every second map has it.
    overlap = len(sources) / sum(frame.terrain.size for frame in grammar.frames)
    scarcity = np.log2(overlap * len(grammar.frames) / 2 / counts)

    below = terrain[sources + pitch] if grammar.roles.player.view == "side" else 0
    group = np.zeros((3, len(stacks)), np.int32)
    docks, sizes = [], []
    for index, own in enumerate((by_pattern, stacks[sources], terrain[sources] * 8 + below)):
        group[index, sources] = own.astype(np.int32) + sum(map(len, sizes))
        docks.append(sources[np.argsort(own.astype(np.min_scalar_type(own.max())), kind="stable")])
        sizes.append(np.bincount(own))
    for step in (-1, 1, -pitch, pitch):
        docks.append(sources[stacks[sources + step] == 0])
        sizes.append(np.array([len(docks[-1])]))
    bounds = np.cumsum(np.concatenate(([0], *sizes))).astype(np.int32)
    atlas = Atlas(
        *(
            pitch,
            stacks,
            terrain,
            pattern,
            material,
            weave,
            busy,
            onward,
            on_way.ravel(),
            facts,
            parts,
            leans,
            channel,
            faintness,
            prices,
            rarity,
        ),
        *(group, bounds, np.concatenate(docks), patterns),
    )
    _price(atlas, sources, np.zeros(_TABLE, np.int32), np.clip(1 + scarcity, 1, 6).astype(np.uint8))
    return atlas


def _parts(grammar: PlaceGrammar) -> tuple[Ints, Ints]:
    kinds: dict[str, int] = {}
    channel = [
        part.layer
        if part.shape is None
        else len(grammar.layers) + kinds.setdefault(grammar.shapes[part.shape].member.thing.kind, len(kinds))
        for part in grammar.parts
    ]
    parts = np.zeros((len(grammar.stacks), max(map(len, grammar.stacks)) + 1), np.int32)
    for number, stack in enumerate(grammar.stacks):
        parts[number, : len(stack)] = sorted(stack, key=channel.__getitem__)
    return parts, np.array(channel, np.int32)


@lean
def _price(atlas: Atlas, sources: Ints, tally: Ints, rarities: Bytes) -> None:
    stack = atlas.stack
    for turn in range(2):
        for source in sources:
            for way in range(4):
                down, step = way & 1, atlas.pitch if way & 1 else 1
                first = source - step if way & 2 else source
                # Within a region, each pair is met from its first cell.
                if first == source or atlas.pattern[first] < 0:
                    clash(atlas, stack[first], stack[first + step], down, tally, turn == 0)
                    atlas.prices[stack_pair(atlas, stack[first], stack[first + step], down)] = 0
    for source in sources:
        weave = 0
        for down in (-1, 0, 1):
            for across in (-1, 0, 1):
                weave = woven(weave, atlas.material[source + down * atlas.pitch + across])
        atlas.weave[source] = weave
        atlas.rarity[hashed(atlas.rarity, -1 - weave)] = 0
    for at in range(len(rarities)):
        atlas.rarity[hashed(atlas.rarity, np.int64(atlas.patterns[at]))] = rarities[at]


@kernel
def _onward(nodes: np.ndarray, edges: Ints, most: int) -> np.ndarray:
    """For each foothold, how far the nodes that its own node leads to extend from it."""
    squares, pitch = nodes.shape[0], nodes.shape[1]
    # The greatest -x, x, -y and y.
    extent = np.full((squares, max(1, most), 4), -pitch, np.int32)
    onward = np.full((nodes.size, 4), -1, np.int8)
    for is_known in (False, True):
        for at, node in enumerate(nodes.ravel()):
            if node >= 0:
                square, y, x = at // pitch**2, at // pitch % pitch, at % pitch
                for way, value in enumerate((-x, x, -y, y)):
                    if is_known:
                        onward[at, way] = extent[square, node, way] - value
                    else:
                        extent[square, node, way] = max(extent[square, node, way], value)
        is_growing = not is_known
        while is_growing:
            is_growing = False
            for square, one, other in edges:
                for way in range(4):
                    if extent[square, other, way] > extent[square, one, way]:
                        extent[square, one, way], is_growing = extent[square, other, way], True
    return onward
