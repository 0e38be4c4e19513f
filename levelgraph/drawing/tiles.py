"""Pictures of tiles: whole levels, and fragments to put in other pictures and pages."""

import base64
import hashlib
import io
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from PIL import Image, ImageDraw

from levelgraph.base.errors import require_at_least
from levelgraph.drawing import shapes
from levelgraph.drawing.looks import FLAT, LOOKS, SKY, UNITS, look_of
from levelgraph.model.game import Game

_TRIMS = {"left": (-1, 0), "right": (1, 0), "top": (0, -1)}


class Picture(str):
    """A look that a tileset gives: a PNG file in base 64. No game file can spell one."""


class Sprite(NamedTuple):
    """A look's body, or one of its trims, in one colour."""

    look: str
    colour: str
    part: str = "body"

    @property
    def id(self) -> str:
        """The same art has the same id in every game, so pictures can share a page."""
        if isinstance(self.look, Picture):
            return f"picture-{hashlib.sha256(self.look.encode()).hexdigest()[:12]}"
        return f"{self.look}-{self.colour[1:]}" + ("" if self.part == "body" else f"-{self.part}")

    @property
    def is_flat(self) -> bool:
        return self.look in LOOKS and getattr(LOOKS[self.look], self.part) == FLAT

    @property
    def shapes(self) -> list[shapes.Shape]:
        return [shape.tinted(self.colour) for shape in getattr(LOOKS[self.look], self.part)]

    @property
    def symbol(self) -> str:
        if isinstance(self.look, Picture):
            frame = f'width="{UNITS}" height="{UNITS}" preserveAspectRatio="none"'
            content = (
                f'<image {frame} style="image-rendering:pixelated" href="data:image/png;base64,{self.look}"/>'
            )
        else:
            content = "".join(map(shapes.shape_svg, self.shapes))
        return f'<symbol id="{self.id}" overflow="visible">{content}</symbol>'


def level_svg(rows: Sequence[str], game: Game) -> str:
    content = f"{tile_symbols(game)}\n{tiles_svg(rows, game)}"
    return shapes.svg_document(len(rows[0]) * UNITS, len(rows) * UNITS, content)


def render_tiles(rows: Sequence[str], game: Game, scale: int = UNITS) -> Image.Image:
    """Rows of tiles as an RGB image, `scale` pixels to a tile. What the legend lacks is left blank."""
    require_at_least("scale", scale, 1)
    size = (max(map(len, rows), default=0) * scale, len(rows) * scale)
    shapes.require_drawable(*size)
    image = Image.new("RGB", size, background_colour(game))
    for sprite, xs, y in _placed(rows, game):
        stamp = stamp_of(sprite, scale)
        for x in xs:
            image.paste(stamp, (x * scale, y * scale), stamp)
    return image


def tiles_svg(rows: Sequence[str], game: Game) -> str:
    """Rows of tiles as an SVG group, 16 units to a tile. Its page needs `tile_symbols` once."""
    width = max(map(len, rows), default=0)
    parts = [shapes.shape_svg(shapes.box(background_colour(game), 0, 0, width * UNITS, len(rows) * UNITS))]
    for sprite, xs, y in _placed(rows, game):
        if sprite.is_flat:
            run = shapes.box(sprite.colour, xs[0] * UNITS, y * UNITS, len(xs) * UNITS, UNITS)
            parts.append(shapes.shape_svg(run))
        else:
            parts.extend(f'<use href="#{sprite.id}" x="{x * UNITS}" y="{y * UNITS}"/>' for x in xs)
    return f"<g>{''.join(parts)}</g>"


def tile_symbols(*games: Game) -> str:
    """The `<defs>` element that `tiles_svg` refers to, for all tiles of these games."""
    sprites = {sprite for game in games for parts in sprites_of(game).values() for sprite in parts}
    return "\n".join(("<defs>", *(sprite.symbol for sprite in sorted(sprites)), "</defs>"))


def background_colour(game: Game) -> str:
    return game.tiles[game.background].colour or SKY


@lru_cache(maxsize=32)
def sprites_of(game: Game) -> dict[str, list[Sprite]]:
    """Each tile's body and then its trims. The background has none, unless a tileset gives it one."""
    own = {
        char: [Sprite(tile.look, "")] for char, tile in game.tiles.items() if isinstance(tile.look, Picture)
    }
    looks = {char: look_of(tile) for char, tile in game.tiles.items() if char != game.background}
    return {
        char: [
            Sprite(look, game.tiles[char].colour.lower() or LOOKS[look].colour, part)
            for part in ("body", *_TRIMS)
            if getattr(LOOKS[look], part)
        ]
        for char, look in looks.items()
    } | own


def png_bytes(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return buffer.getvalue()


def _placed(rows: Sequence[str], game: Game) -> Iterator[tuple[Sprite, Sequence[int], int]]:
    """For each run of one tile: its sprites in drawing order, the columns that get each, and the row."""
    sprites = sprites_of(game)
    looks = {char: parts[0].look for char, parts in sprites.items()}

    def bare(sprite: Sprite, xs: Iterable[int], y: int) -> list[int]:
        dx, dy = _TRIMS[sprite.part]
        beside = rows[y + dy] if y + dy >= 0 else ""
        return [x for x in xs if not 0 <= x + dx < len(beside) or looks.get(beside[x + dx]) != sprite.look]

    for y, row in enumerate(rows):
        xs = range(0)
        for char, run in groupby(row):
            xs = range(xs.stop, xs.stop + len(list(run)))
            for sprite in sprites.get(char, ()):
                yield sprite, xs if sprite.part == "body" else bare(sprite, xs, y), y


@lru_cache(maxsize=512)
def stamp_of(sprite: Sprite, scale: int) -> Image.Image:
    if isinstance(sprite.look, Picture):
        picture = Image.open(io.BytesIO(base64.b64decode(sprite.look)))
        enlarged = scale >= max(picture.size)
        return picture.resize((scale, scale), Image.Resampling.NEAREST if enlarged else Image.Resampling.BOX)
    side = scale * shapes.OVERSAMPLING
    image = Image.new("RGBA", (side, side))
    for shape in sprite.shapes:
        shapes.draw_shape(ImageDraw.Draw(image), shape, side / UNITS)
    return image.reduce(shapes.OVERSAMPLING)
