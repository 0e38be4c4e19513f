"""The tiles of a level's auto-layers: those that LDtk saved while they still hold, or else new ones."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from levelgraph.formats.ldtk.definitions import Table, defined, tile_corner, tileset_of, version
from levelgraph.formats.ldtk.entities import values_of
from levelgraph.formats.ldtk.grids import axes, unfolded, unfolded_values
from levelgraph.formats.ldtk.rules import Painter, Patches
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.maps import Layer, Map, Native


class Ground(NamedTuple):
    """What a layer's rules look at."""

    source: Native
    values: Ints32
    free: Bools
    """The cells where no tile of another layer forbids drawing."""

    @property
    def checksum(self) -> int:
        shapes = repr((self.values.shape, self.free.shape)).encode()
        return zlib.crc32(shapes + self.values.astype("<i4").tobytes() + self.free.tobytes())


def ground_of(level: Map, layer: Layer) -> Ground | None:
    """None for a layer that no rules draw."""
    own = layer.native["layer"]
    definition = defined(level.shared, "layers", own["layerDefUid"])
    by_uid = {other.native["layer"]["layerDefUid"]: other for other in level.tile_layers}
    source = layer if own["__type"] == "IntGrid" else by_uid.get(definition.get("autoSourceLayerDefUid"))
    if source is None or not definition.get("autoRuleGroups") or not tileset_of(level.shared, own):
        return None
    across, down = axes(level, own)
    free = np.ones((down.steps, across.steps), np.bool_)
    if eraser := by_uid.get(definition.get("autoTilesKilledByOtherLayerUid")):
        for x, y, *_ in unfolded(eraser, *axes(level, eraser.native["layer"])):
            free[y : y + 1, x : x + 1] = False
    return Ground(source.native["layer"], unfolded_values(source, *axes(level, source.native["layer"])), free)


def saved_tiles(layer: Layer, ground: Ground | None) -> list[Table] | None:
    """The tiles that were read, unless the cells that they follow from have changed."""
    drawn = layer.native.get("drawn")
    return drawn["tiles"] if drawn and drawn["from"] == (ground and ground.checksum) else None


def auto_tiles(level: Map, layer: Layer) -> list[Table]:
    """A layer's `autoLayerTiles`."""
    ground = ground_of(level, layer)
    if (saved := saved_tiles(layer, ground)) is not None or ground is None:
        return saved or []
    own = layer.native["layer"]
    painter = Painter(level.shared, own, *ground, _patches(level, layer, ground))
    tileset = tileset_of(level.shared, own)
    painted = [(rule, painter.apply(rule)) for rule in active_rules(level, layer)]
    tiles: list[Table] = []
    # The first rule has the last word, so it is drawn on top.
    for rule, rows in reversed(painted):
        corners = {tile: tile_corner(tileset, tile) for tile in set(rows[:, 2].tolist())}
        uid, alpha = rule["uid"], {"a": rule.get("alpha", 1)} if version(level.shared) >= (1, 3, 1) else {}
        tiles += [
            {"px": [x, y], "src": corners[tile], "f": flips, "t": tile, "d": [uid, cell], **alpha}
            for x, y, tile, flips, cell in rows.tolist()
        ]
    return tiles


def _patches(level: Map, layer: Layer, ground: Ground) -> Patches:
    """There are none unless this is an edit of a level that was read, at the same size."""
    own, patches = layer.native["layer"], Patches([], {})
    if level.source and ground.free.shape == (own["__cHei"], own["__cWid"]):
        for tile in (layer.native.get("drawn") or {}).get("tiles", ()):
            rule, cell = tile["d"][:2]
            patches.cells.append(cell)
            patches.by_rule.setdefault(rule, []).append(cell)
    return patches


def active_rules(level: Map, layer: Layer) -> Iterator[Table]:
    own = layer.native["layer"]
    definition = defined(level.shared, "layers", own["layerDefUid"])
    fields = {field.get("defUid"): field for field in level.native["level"].get("fieldInstances", ())}
    biome = definition.get("biomeFieldUid") and fields.get(definition["biomeFieldUid"])
    for group in definition.get("autoRuleGroups") or ():
        is_on = group.get("active", True)
        if is_on and biome and (wanted := group.get("requiredBiomeValues")):
            enough = all if group.get("biomeRequirementMode") else any
            is_on = enough(value in values_of(biome) for value in wanted)
        else:
            is_on = (is_on and not group.get("isOptional")) or group["uid"] in own.get("optionalRules", ())
        if is_on:
            yield from (rule for rule in group["rules"] if rule.get("active", True))
