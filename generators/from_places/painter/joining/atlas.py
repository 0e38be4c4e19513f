"""A grammar's regions as the arrays that the kernels search."""

import numpy as np

from generators.from_places.model import OUTSIDE, PainterModel
from generators.from_places.painter.joining.costs import UNSEEN_TILES, clash, hashed, stack_pair, woven
from generators.from_places.painter.joining.tables import Atlas
from levelgraph.base.compiling import lean
from levelgraph.model.arrays import Bytes, Ints32
from levelgraph.model.places import EMPTY, SOLID

_UNSEEN_PATTERN = 8
_TABLE = 1 << 21


def atlas_of(grammar: PainterModel) -> Atlas:
    pitch, regions = grammar.side + 2, grammar.regions
    stacks, sources, onward, on_way = _laid_out(grammar, pitch)
    terrain, parts, channel = grammar.terrains[stacks], _parts(grammar), grammar.channels
    pattern, busy = np.full(stacks.shape, -1, np.int32), np.zeros(stacks.shape, np.uint8)
    codes = np.zeros(len(sources), np.int32)
    for step in (down + across for down in (-pitch, 0, pitch) for across in (-1, 0, 1)):
        codes = codes << 3 | terrain[sources + step]
    pattern[sources] = codes
    for after in (terrain[sources + 1], terrain[sources + pitch]):
        busy[sources] |= (after != terrain[sources]) & (after != OUTSIDE)
    patterns, by_pattern, counts = np.unique(codes, return_inverse=True, return_counts=True)
    below = terrain[sources + pitch] * (grammar.roles.player.view == "side")
    group, bounds, docks = _indexes(
        stacks, sources, pitch, [by_pattern, stacks[sources], terrain[sources] * 8 + below]
    )
    atlas = Atlas(
        pitch=pitch,
        stack=stacks,
        terrain=terrain,
        pattern=pattern,
        material=grammar.materials[stacks],
        weave=np.zeros(stacks.shape, np.int32),
        busy=busy,
        onward=onward,
        on_way=on_way,
        regions=np.array(
            [(0,) * 5, *((*r.cells.shape, r.frame, *r.corner[::-1]) for r in regions)], np.int32
        ),
        parts=parts,
        leans=np.zeros(len(parts), np.uint8),
        channel=channel,
        prices=np.full(_TABLE, UNSEEN_TILES, np.uint8),
        rarity=np.full(_TABLE, _UNSEEN_PATTERN, np.uint8),
        group=group,
        bounds=bounds,
        docks=docks,
        patterns=patterns,
    )
    for bit, step in enumerate((1, -1, pitch, -pitch)):
        is_held = np.arange(len(channel)) > 0
        is_held[parts[np.flatnonzero(np.bincount(stacks[sources[terrain[sources + step] == EMPTY]]))]] = False
        atlas.leans[is_held[parts].any(1) & (grammar.terrains != SOLID)] |= 1 << bit
    # A pattern is common if about every second map has it.
    overlap = len(sources) / sum(frame.terrain.size for frame in grammar.frames)
    scarcity = np.log2(overlap * len(grammar.frames) / 2 / counts)
    _price(atlas, sources, np.zeros(_TABLE, np.int32), np.clip(1 + scarcity, 1, 6).astype(np.uint8))
    return atlas


def _laid_out(grammar: PainterModel, pitch: int) -> tuple[Ints32, Ints32, np.ndarray, Bytes]:
    """Each source's stack, the sources that are on no rim, and `Atlas.onward` and `Atlas.on_way`."""
    squares = list(enumerate(grammar.regions, start=1))
    stacks = np.zeros((len(squares) + 1, pitch, pitch), np.int32)
    nodes, inner = np.full(stacks.shape, -1, np.int8), np.zeros(stacks.shape, bool)
    for square, region in squares:
        rows, columns = region.cells.shape
        stacks[square, :rows, :columns], nodes[square, :rows, :columns] = region.cells, region.nodes
        inner[square, 1 : rows - 1, 1 : columns - 1] = True
    on_way = np.zeros(stacks.size, np.uint8)
    on_way[[(square * pitch + y) * pitch + x for square, region in squares for x, y in region.way]] = 1
    edges = np.array([(square, *edge) for square, region in squares for edge in region.reach], np.int32)
    onward = _onward(nodes, edges.reshape(-1, 3), int(nodes.max()) + 1)
    return stacks.ravel(), np.flatnonzero(inner).astype(np.int32), onward, on_way


def _indexes(
    stacks: Ints32, sources: Ints32, pitch: int, keys: list[np.ndarray]
) -> tuple[Ints32, Ints32, Ints32]:
    """`Atlas.group`, `Atlas.bounds` and `Atlas.docks`, for the sources grouped by each of these."""
    group, docks, sizes = np.zeros((len(keys), len(stacks)), np.int32), [], [0]
    for index, own in enumerate(keys):
        group[index, sources] = own.astype(np.int32) + len(sizes) - 1
        docks.append(sources[np.argsort(own.astype(np.min_scalar_type(own.max())), kind="stable")])
        sizes += np.bincount(own).tolist()
    for step in (-1, 1, -pitch, pitch):
        docks.append(sources[stacks[sources + step] == 0])
        sizes.append(len(docks[-1]))
    return group, np.cumsum(sizes).astype(np.int32), np.concatenate(docks)


def _parts(grammar: PainterModel) -> Ints32:
    channel = grammar.channels.tolist()
    parts = np.zeros((len(grammar.stacks), max(map(len, grammar.stacks)) + 1), np.int32)
    for number, stack in enumerate(grammar.stacks):
        parts[number, : len(stack)] = sorted(stack, key=channel.__getitem__)
    return parts


@lean
def _price(atlas: Atlas, sources: Ints32, tally: Ints32, rarities: Bytes) -> None:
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
        atlas.rarity[hashed(atlas.rarity, int(atlas.patterns[at]))] = rarities[at]


def _onward(nodes: np.ndarray, edges: Ints32, most: int) -> np.ndarray:
    """For each foothold, how far the nodes that its own node leads to extend from it."""
    footholds = np.flatnonzero(nodes >= 0)
    squares, ys, xs = np.unravel_index(footholds, nodes.shape)
    most = max(1, most)
    own, sources, targets = squares * most + nodes.ravel()[footholds], *(edges[:, 0] * most + edges[:, 1:].T)
    onward = np.full((nodes.size, 4), -1, np.int8)
    for way, values in enumerate((-xs, xs, -ys, ys)):
        extent = np.full(len(nodes) * most, -nodes.shape[1])
        np.maximum.at(extent, own, values)
        while (is_short := extent[sources] < extent[targets]).any():
            np.maximum.at(extent, sources[is_short], extent[targets[is_short]])
        onward[footholds, way] = extent[own] - values
    return onward
