"""A first drawing of LDtk's auto-layers, which the editor does not redraw when it opens a project.

Rules that use noise or biomes are left out, and chance falls otherwise than in LDtk. The rules are marked
as stale, so the editor draws them exactly when the project is next saved.
"""

import random
from collections.abc import Iterator
from itertools import product

from levelgraph.formats.editors.maps import Table

_ANY_VALUE = 1_000_001
_GROUP = 1000
_FLIPS = ((1, 1), (-1, 1), (1, -1), (-1, -1))


def draw_auto_layers(level: Table, defs: Table) -> None:
    layers = {layer["layerDefUid"]: layer for layer in level["layerInstances"]}
    definitions = {entry["uid"]: entry for entry in defs["layers"]}
    tilesets = {entry["uid"]: entry for entry in defs["tilesets"]}
    for uid, layer in layers.items():
        groups = definitions[uid].get("autoRuleGroups", [])
        for rule in (rule for group in groups for rule in group["rules"]):
            rule["invalidated"] = True
        source = uid if layer["__type"] == "IntGrid" else definitions[uid].get("autoSourceLayerDefUid")
        if source in layers and layer.get("__tilesetDefUid") in tilesets:
            rules = [
                rule
                for group in groups
                if (group["uid"] in layer["optionalRules"] if group["isOptional"] else group["active"])
                for rule in group["rules"]
                if rule["active"] and rule.get("tileRectsIds")
                if not rule["perlinActive"] and not group.get("requiredBiomeValues")
            ]
            painter = _Painter(layer, layers[source], definitions[source], tilesets[layer["__tilesetDefUid"]])
            # The first rule has the last word, so it is drawn on top.
            layer["autoLayerTiles"] = [
                tile for tiles in reversed(list(map(painter.apply, rules))) for tile in tiles
            ]


class _Painter:
    def __init__(self, layer: Table, source: Table, definition: Table, tileset: Table) -> None:
        self._size, self._tileset = layer["__gridSize"], tileset
        self._width = source["__cWid"]
        self._values = {(at % self._width, at // self._width): v for at, v in enumerate(source["intGridCsv"])}
        self._groups = {entry["value"]: entry.get("groupUid") for entry in definition["intGridValues"]}
        self._opaque = (tileset.get("cachedPixelData") or {}).get("opaqueTiles", "")
        self._open = list(self._values)
        self._rng = random.Random(layer["seed"])

    def apply(self, rule: Table) -> list[Table]:
        """The rule's tiles. The cells that they finish are closed to later rules."""
        size, reach = rule["size"], rule["size"] // 2
        tests = [
            (at % size - reach, at // size - reach, test) for at, test in enumerate(rule["pattern"]) if test
        ]
        flips = [
            f for f, (sx, sy) in enumerate(_FLIPS) if (sx > 0 or rule["flipX"]) and (sy > 0 or rule["flipY"])
        ]
        tiles: list[Table] = []
        finished = set()
        for (x, y), flip in product(self._open, flips):
            if (rule["breakOnMatch"] and (x, y) in finished) or not _is_on_beat(rule, x, y):
                continue
            (sx, sy), outside = _FLIPS[flip], rule.get("outOfBoundsValue")
            found = ((self._values.get((x + sx * dx, y + sy * dy), outside), test) for dx, dy, test in tests)
            if all(self._passes(*pair) for pair in found) and self._rng.random() < rule["chance"]:
                made = list(self._stamp(rule, x, y, flip))
                tiles += made
                if rule["breakOnMatch"] or any(self._hides(tile, x, y) for tile in made):
                    finished.add((x, y))
        self._open = [cell for cell in self._open if cell not in finished]
        return tiles

    def _passes(self, value: int | None, test: int) -> bool:
        """A negative test asks for the opposite of the positive one."""
        if value is None:
            return False
        if abs(test) == _ANY_VALUE:
            return (value != 0) == (test > 0)
        if abs(test) >= _GROUP:
            return (self._groups.get(value) == abs(test) // _GROUP - 1) == (test > 0)
        return (value == abs(test)) == (test > 0)

    def _hides(self, tile: Table, x: int, y: int) -> bool:
        is_opaque = self._opaque[tile["t"] : tile["t"] + 1] == "1" and tile["a"] >= 1
        return bool(is_opaque and tile["px"] == [x * self._size, y * self._size])

    def _stamp(self, rule: Table, x: int, y: int, flip: int) -> Iterator[Table]:
        tileset, ids = self._tileset, self._rng.choice(rule["tileRectsIds"])
        places = [divmod(number, tileset["__cWid"])[::-1] for number in ids]
        step = tileset["tileGridSize"] + tileset["spacing"]
        for number, place in zip(ids, places, strict=True):
            px = []
            for axis, letter in enumerate("XY"):
                low, high = (end(other[axis] for other in places) for end in (min, max))
                inside = int((place[axis] - low - rule[f"pivot{letter}"] * (high - low)) * self._size)
                px.append(
                    (x, y)[axis] * self._size + _FLIPS[flip][axis] * (inside + rule[f"tile{letter}Offset"])
                )
            source = [tileset["padding"] + at * step for at in place]
            owner = [rule["uid"], y * self._width + x]
            yield {"px": px, "src": source, "f": flip, "t": number, "d": owner, "a": rule["alpha"]}


def _is_on_beat(rule: Table, x: int, y: int) -> bool:
    across, down = rule["xModulo"], rule["yModulo"]
    dx = y // down % 2 if rule["checker"] == "Horizontal" else -rule["xOffset"]
    dy = x // across % 2 if rule["checker"] == "Vertical" else -rule["yOffset"]
    return bool((x + dx) % across == 0 and (y + dy) % down == 0)
