"""Maps as a player would see them: sprite by sprite, with those that only help the editor set apart."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image

from levelgraph.drawing.art_sprites import Sprites, can_be_read
from levelgraph.drawing.looks import LOOKS, SKY
from levelgraph.drawing.tiles import Sprite as Look
from levelgraph.drawing.tiles import stamp_of
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.scenes import scene_of
from levelgraph.formats.scenes.values import Placed, Scene, Sprite
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.maps import Layer, Map
from levelgraph.model.places import Place, Spot
from levelgraph.model.roles import SPOT_ROLES, TERRAIN_ROLES, Roles
from levelgraph.play.places.moves import beside

HELPER = -1
"""The tag of a sprite that a player does not see. That of a spot's sprite is its number, from 1."""
_STAND_INS = {
    "start": "player",
    "goal": "flag",
    "key": "gem",
    "lock": "door",
    "enemy": "enemy",
    "collectible": "coin",
}
_PLAIN_COLOURS = 4
_FAITHFUL = 0.75
"""A sprite draws some cells if this share of its uses lie in them."""
_REDRAWN = 0.5
"""A layer is drawn by others if they draw this share of its rim."""


class _Coat(NamedTuple):
    """Sprites of one layer, as rows of a number, x, y and tag."""

    layer: str
    rows: Ints32
    is_data: bool = False
    """Whether it looks like data: terrain that is made of flat tiles or bare boxes."""


class Painting(NamedTuple):
    size: tuple[int, int]
    """In cells."""
    cell: tuple[int, int]
    background: str
    coats: list[_Coat]
    bare: frozenset[int]
    """The numbers, from 0, of the spots that a built-in look stands in for."""


def spots_in(place: Place) -> list[tuple[str, Spot]]:
    """Each spot with its role, in the order in which they are numbered."""
    return [(role, spot) for role in SPOT_ROLES for spot in place.having(role)]


def _gives_terrain(found: Map, layer: Layer, roles: Roles) -> bool:
    played = (roles.of_tile(layer.name, tile, found.properties_of(layer.name, tile)) for tile in layer.tiles)
    return any(not own.isdisjoint(TERRAIN_ROLES) for own in played)


class Painter:
    """Paints one game's maps from one stock of sprites.

    A layer only helps if it looks like data and other layers draw its outline. All maps so far have a say.
    """

    def __init__(self, largest_cell: int = 32) -> None:
        self.images: list[Image.Image] = []
        self._largest = largest_cell
        self._numbers: dict[tuple[tuple[int, int], bytes], int] = {}
        self._known: dict[tuple[Sprite, tuple[float, float]], tuple[int, int, int]] = {}
        self._is_plain: list[bool] = []
        self._rims, self._redrawn = Counter[str](), Counter[str]()

    def paint(self, found: Map, place: Place, roles: Roles) -> Painting:
        with reporting_damage("the map", found.source or found.name, "Save it again in its editor."):
            scene = scene_of(found, can_be_read)
            shrink = math.ceil(max(scene.cell) / self._largest)
            cell = math.ceil(scene.cell[0] / shrink), math.ceil(scene.cell[1] / shrink)
            sprites, spots = Sprites((cell[0] / scene.cell[0], cell[1] / scene.cell[1])), spots_in(place)
            sprites.look_for(scene.images)
            coats = [_Coat("", self._rows(((each, 0) for each in scene.backdrop), sprites))]
            for layer in found.layers:
                if layer.kind == "objects":
                    own = list(self._objects(found, layer, scene, sprites, spots, roles))
                else:
                    coat = self._tiles(layer, scene, sprites, spots, cell)
                    own = [coat._replace(is_data=coat.is_data and _gives_terrain(found, layer, roles))]
                for coat in own if not layer.visible else ():
                    coat.rows[:, 3] = HELPER
                coats += (coat._replace(is_data=coat.is_data and layer.visible) for coat in own)
            sprites.report()
        self._weigh(coats, cell, place.terrain.shape)
        shown = {tag - 1 for coat in coats for tag in coat.rows[:, 3].tolist()}
        bare = frozenset(range(len(spots))) - shown
        coats.append(self._stand_ins(spots, bare, cell))
        background = f"#{bytes(scene.background[:3]).hex()}" if scene.background[3] else SKY
        return Painting((found.width, found.height), cell, background, coats, bare)

    def rows_of(self, painting: Painting) -> Ints32:
        """Each sprite's number among `images`, x, y and tag, the lowest first."""
        found = [coat.rows.copy() for coat in painting.coats]
        for coat, rows in zip(painting.coats, found, strict=True):
            if self._only_helps(coat):
                rows[rows[:, 3] == 0, 3] = HELPER
        return np.concatenate(found)

    def helper_layers(self, painting: Painting) -> list[str]:
        """The layers that have something which a player does not see."""
        coats = (coat for coat in painting.coats if self._only_helps(coat) or HELPER in coat.rows[:, 3])
        return list(dict.fromkeys(coat.layer for coat in coats))

    def image_of(self, painting: Painting, ground: Image.Image | None = None) -> Image.Image:
        """An RGB picture without the helpers. `ground` is stretched to lie under it."""
        size = painting.size[0] * painting.cell[0], painting.size[1] * painting.cell[1]
        image = Image.new("RGB", size, painting.background)
        if ground:
            ground = ground.resize(size, Image.Resampling.NEAREST)
            image.paste(ground, (0, 0), ground)
        for number, x, y, tag in self.rows_of(painting).tolist():
            if tag != HELPER:
                image.paste(self.images[number], (x, y), self.images[number])
        return image

    def _only_helps(self, coat: _Coat) -> bool:
        return coat.is_data and self._redrawn[coat.layer] > _REDRAWN * self._rims[coat.layer]

    def _number(self, image: Image.Image) -> int:
        number = self._numbers.setdefault((image.size, image.tobytes()), len(self.images))
        if number == len(self.images):
            self.images.append(image)
            is_faint = np.asarray(image)[..., 3].max() < 255
            self._is_plain.append(bool(is_faint or image.getcolors(_PLAIN_COLOURS)))
        return number

    def _rows(self, tagged: Iterable[tuple[Placed, int]], sprites: Sprites) -> Ints32:
        rows, (across, down) = [], sprites.scale
        # Tiles repeat, and a sprite is slow to hash.
        seen: dict[int, tuple[Sprite, int, int, int]] = {}
        for (sprite, x, y), tag in tagged:
            if id(sprite) not in seen:
                if (key := (sprite, sprites.scale)) not in self._known:
                    image, _, right, below = sprites.picture(sprite)
                    self._known[key] = self._number(image) if image else -1, right, below
                seen[id(sprite)] = sprite, *self._known[key]
            _, number, right, below = seen[id(sprite)]
            if number >= 0 and max(abs(x), abs(y)) < 1 << 29:
                rows.append((number, math.floor(x * across) + right, math.floor(y * down) + below, tag))
        return np.array(rows, np.int32).reshape(-1, 4)

    def _tiles(
        self,
        layer: Layer,
        scene: Scene,
        sprites: Sprites,
        spots: Sequence[tuple[str, Spot]],
        cell: tuple[int, int],
    ) -> _Coat:
        rows = self._rows(((placed, 0) for placed in scene.of_layer(layer)), sprites)
        xs, ys = self._cells(rows, cell)
        for tag, (_, spot) in enumerate(spots if layer.kind == "tiles" else (), 1):
            x, y = spot.box.foot
            if spot.object is None and spot.name and layer.tiles[layer.cells[y, x]] == spot.name:
                rows[(xs == x) & (ys == y), 3] = tag
        is_plain = np.array(self._is_plain, bool)[rows[:, 0]]
        # Data has one sprite for each value. More than that were drawn by the editor's rules.
        is_literal = len(np.unique(rows[:, 0])) < len(layer.tiles)
        return _Coat(layer.name, rows, is_literal and 10 * is_plain.sum() > 9 * len(rows))

    def _objects(
        self,
        found: Map,
        layer: Layer,
        scene: Scene,
        sprites: Sprites,
        spots: Sequence[tuple[str, Spot]],
        roles: Roles,
    ) -> Iterator[_Coat]:
        """Those with pictures, then the bare boxes of each kind of terrain. Other bare boxes only help."""
        things = {number: thing for number, thing in enumerate(found.objects) if thing.layer == layer.name}
        owners: dict[Placed, list[int]] = {}
        for number, thing in things.items():
            for placed in scene.of_objects(layer, [thing]):
                owners.setdefault(placed, []).append(number)
        tags = {spot.object: tag for tag, (_, spot) in enumerate(spots, 1)}
        groups: dict[str, list[tuple[Placed, int]]] = {"": []}
        for placed in scene.of_objects(layer, list(things.values())):
            number, sprite = owners[placed].pop(), placed[0]
            terrain = sorted(roles.of_object(things[number]).intersection(TERRAIN_ROLES))
            if sprite.shape == "block" or can_be_read(sprite.file):
                groups[""].append((placed, tags.get(number, 0)))
            elif terrain and number not in tags:
                groups.setdefault(terrain[0], []).append((placed, 0))
            else:
                groups[""].append((placed, HELPER))
        for role, tagged in groups.items():
            yield _Coat(
                f"{layer.name} ({role})" if role else layer.name, self._rows(tagged, sprites), bool(role)
            )

    def _cells(self, rows: Ints32, cell: tuple[int, int]) -> tuple[Ints32, Ints32]:
        """The cell that each sprite stands in, as a tile does: that of its bottom left."""
        heights = np.array([self.images[number].height for number in rows[:, 0].tolist()], np.int32)
        return (rows[:, 1] + cell[0] // 2) // cell[0], (rows[:, 2] + heights - cell[1] // 2) // cell[1]

    def _weigh(self, coats: Sequence[_Coat], cell: tuple[int, int], shape: tuple[int, ...]) -> None:
        """Count how much of each rim of data is drawn by sprites that are seldom anywhere else."""
        for coat in (coat for coat in coats if coat.is_data):
            covered: Bools = np.zeros(shape, bool)
            for number, x, y, _ in coat.rows.tolist():
                width, height = self.images[number].size
                left, right = (max(0, round(at / cell[0])) for at in (x, x + width))
                top, bottom = (max(0, round(at / cell[1])) for at in (y, y + height))
                covered[top : max(bottom, top + 1), left : max(right, left + 1)] = True
            # Flat art is not data for having other flat art, such as its shadow, under it.
            is_below = np.cumsum([other is coat for other in coats]) == 0
            others = (
                each.rows for each, low in zip(coats, is_below, strict=True) if not (each.is_data and low)
            )
            rows = np.concatenate([each[each[:, 3] == 0] for each in others if each is not coat.rows])
            xs, ys = self._cells(rows, cell)
            inside = (xs >= 0) & (xs < shape[1]) & (ys >= 0) & (ys < shape[0])
            numbers, xs, ys = rows[inside, 0], xs[inside], ys[inside]
            draws = (np.bincount(numbers, covered[ys, xs]) >= _FAITHFUL * np.bincount(numbers))[numbers]
            drawn, rim = np.zeros(shape, bool), covered & beside(~covered)
            drawn[ys[draws], xs[draws]] = True
            self._rims[coat.layer] += int(rim.sum())
            self._redrawn[coat.layer] += int((rim & drawn).sum())

    def _stand_ins(
        self, spots: Sequence[tuple[str, Spot]], bare: Iterable[int], cell: tuple[int, int]
    ) -> _Coat:
        rows = []
        for number in sorted(bare, reverse=True):
            role, (box, *_) = spots[number]
            look = _STAND_INS[role]
            stamp = self._number(stamp_of(Look(look, LOOKS[look].colour), max(cell)).resize(cell))
            cells = (
                [(x, y) for x in box.columns[:64] for y in box.rows[:64]] if role == "lock" else [box.foot]
            )
            rows += [(stamp, x * cell[0], y * cell[1], number + 1) for x, y in cells]
        return _Coat("", np.array(rows, np.int64).clip(-(1 << 29), 1 << 29).astype(np.int32).reshape(-1, 4))
