"""Small pictures of the productions of a grammar of places' painter, in the game's art."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw

from generators.from_places.assembling import assembled, shape_objects
from generators.from_places.model import OUTSIDE, Frame, Leg, PainterModel, Prop, Region
from generators.report.showcase import shows_own_art
from levelgraph.drawing.paintings import Painter, Painting
from levelgraph.drawing.sheet import PAPER
from levelgraph.drawing.tiles import render_tiles
from levelgraph.model.arrays import Bytes, Ints32
from levelgraph.model.game import Game
from levelgraph.model.maps import Map
from levelgraph.model.places import place_of

OPEN, WAY = "#12c05a", "#e4570f"
_ROOM = 216
_LARGEST_CELL, _LARGEST_PROP_CELL = 16, 24
_BORDER = 4
_GROUNDS = np.array(
    [
        list(bytes.fromhex(colour))
        for colour in (
            "00000000",
            "c49a5cb0",
            "f0c060b0",
            "707888b0",
            "b08068b0",
            "e04040b0",
            "22304aff",
            "22304a60",
        )
    ],
    np.uint8,
)
"""The flat colour of each kind of terrain, and then that of what is outside a map."""
_ZONES = {"left": (0, 1), "right": (0, 5), "top": (1, 1), "bottom": (1, 5)}
_SHAPES = {"wide": (180, 72), "tall": (66, 132), "square": (108, 108)}


def pictures_of(grammar: PainterModel, game: Game, numbers: Iterable[int]) -> dict[int, Image.Image]:
    painter, pictures = Painter(_LARGEST_PROP_CELL), {}
    arts: dict[int, tuple[Region | Prop, Painting | Image.Image]] = {}
    for number in numbers:
        production = grammar.productions[number]
        if isinstance(production, Leg):
            pictures[number] = _leg(production)
        elif isinstance(production, Frame):
            pictures[number] = _frame(production)
        else:
            found = (
                crop_map(grammar, grammar.frames[production.frame], production.cells, production.props)
                if isinstance(production, Region)
                else _prop_map(grammar, production)
            )
            place = place_of(found, grammar.roles)
            if shows_own_art(found, game):
                arts[number] = production, painter.paint(found, place, grammar.roles)
            else:
                arts[number] = production, in_tiles(found, production, grammar, game)
    # Only now is it known which layers only help.
    for number, (production, art) in arts.items():
        if isinstance(production, Region):
            image = painter.image_of(art) if isinstance(art, Painting) else art
            pictures[number] = _marked(fitted(image, production.cells.shape, _LARGEST_CELL), production)
        else:
            image = painter.image_of(art, _ground(production.footing)) if isinstance(art, Painting) else art
            pictures[number] = fitted(image, production.footing.shape, _LARGEST_PROP_CELL)
    return pictures


def crop_map(
    grammar: PainterModel, frame: Frame, stacks: Ints32, props: Sequence[tuple[int, int, int]]
) -> Map:
    """A rectangle of an input as a map. Each prop comes with the (x, y) of its foot."""
    grids: dict[int, Ints32] = {}
    for stack in np.unique(stacks).tolist():
        for part in (part for part in grammar.stacks[stack] if grammar.parts[part].shape is None):
            grids.setdefault(grammar.parts[part].layer, np.zeros_like(stacks))[stacks == stack] = part
    return _with_props(grammar, frame, stacks, grids, props)


def _prop_map(grammar: PainterModel, prop: Prop) -> Map:
    number = grammar.props.index(prop)
    frame = next((frame for frame in grammar.frames if number in frame.cast), grammar.frames[0])
    nothing = np.zeros(prop.footing.shape, np.int32)
    return _with_props(grammar, frame, nothing, {}, [(-prop.corner[0], -prop.corner[1], number)])


def _with_props(
    grammar: PainterModel,
    frame: Frame,
    stacks: Ints32,
    grids: dict[int, Ints32],
    props: Sequence[tuple[int, int, int]],
) -> Map:
    (height, width), groups = stacks.shape, [[member] for member in shape_objects(grammar, stacks)]
    for x, y, number in props:
        for across, down, part in grammar.props[number].tiles:
            if 0 <= x + across < width and 0 <= y + down < height:
                grids.setdefault(grammar.parts[part].layer, np.zeros_like(stacks))[y + down, x + across] = (
                    part
                )
        groups.append(
            [member._replace(thing=member.thing.moved(x, y)) for member in grammar.props[number].members]
        )
    found = assembled(grammar, frame, (width, height), grids, {}, groups)
    # A map's images lie where they do in the whole of it, and would hide a prop's ground.
    layers = (replace(layer, visible=False) if layer.native.get("image") else layer for layer in found.layers)
    return replace(found, layers=tuple(layers))


def in_tiles(found: Map, production: Region | Prop | None, grammar: PainterModel, game: Game) -> Image.Image:
    """In the game's looks: its text, or else its sketch."""
    is_text = found.extension == ".txt"
    rows = found.layers[0].rows() if is_text else list(map(list, place_of(found, grammar.roles).sketch()))
    if isinstance(production, Prop) and is_text:
        # Any tile of the right terrain will do for its ground.
        tiles = {
            int(terrain): grammar.parts[stack[0]].tile
            for stack, terrain in zip(grammar.stacks[::-1], grammar.terrains[::-1], strict=True)
            if stack
        }
        for (y, x), terrain in np.ndenumerate(production.footing):
            rows[y][x] = rows[y][x] or tiles.get(int(terrain), "")
    lines = ["".join(tile or game.background for tile in row) for row in rows]
    return render_tiles(lines, game, _LARGEST_PROP_CELL if isinstance(production, Prop) else _LARGEST_CELL)


def _ground(terrain: Bytes) -> Image.Image:
    return Image.fromarray(_GROUNDS[np.minimum(terrain, OUTSIDE)])


def fitted(image: Image.Image, shape: tuple[int, ...], largest: int, room: int = _ROOM) -> Image.Image:
    cell = min(largest, room / max(shape))
    cell = math.floor(cell) or cell
    size = max(1, round(shape[1] * cell)), max(1, round(shape[0] * cell))
    return image.resize(size, Image.Resampling.NEAREST if size[0] >= image.width else Image.Resampling.BOX)


def _marked(image: Image.Image, region: Region) -> Image.Image:
    """With its route, and a bar beside each cell of the rim where the player's reach leaves."""
    (height, width), cell = region.cells.shape, image.width / region.cells.shape[1]
    framed = Image.new("RGB", (image.width + 2 * _BORDER, image.height + 2 * _BORDER), PAPER)
    pen = ImageDraw.Draw(framed)
    for y, x in np.argwhere(region.nodes >= 0).tolist():
        if x in (0, width - 1) or y in (0, height - 1):
            pen.rectangle(
                (x * cell, y * cell, (x + 1) * cell + 2 * _BORDER, (y + 1) * cell + 2 * _BORDER), OPEN
            )
    framed.paste(image, (_BORDER, _BORDER))
    for x, y in region.way:
        middle = _BORDER + (x + 0.5) * cell, _BORDER + (y + 0.5) * cell
        pen.circle(middle, max(2, cell / 5), WAY, PAPER)
    return framed


def _frame(frame: Frame) -> Image.Image:
    ground = _ground(frame.terrain)
    image = Image.alpha_composite(Image.new("RGBA", ground.size, "#eaf2fb"), ground).convert("RGB")
    image = fitted(image, frame.terrain.shape, _LARGEST_CELL // 2)
    if frame.start:
        x, y = ((at + 0.5) * image.width / ground.width for at in frame.start)
        ImageDraw.Draw(image).circle((x, y), 4, WAY, PAPER)
    return image


def _leg(leg: Leg) -> Image.Image:
    """An arrow from the ninth of the map that its rule names. A ring marks the goal."""
    words, zoom, start = leg.symbol.split(), 3, [3, 3]
    width, height = (
        zoom * side for side in next((_SHAPES[w] for w in words if w in _SHAPES), _SHAPES["square"])
    )
    for axis, sixths in (_ZONES[word] for word in words if word in _ZONES):
        start[axis] = sixths
    image = Image.new("RGB", (width, height), "#eaf2fb")
    pen, (x, y) = ImageDraw.Draw(image), (width * start[0] / 6, height * start[1] / 6)
    pen.rectangle((x - width / 6, y - height / 6, x + width / 6, y + height / 6), "#d9d0f7")
    to_x, to_y = (18 + share * (side - 36) for share, side in zip(leg.to, (width, height), strict=True))
    angle = math.atan2(y - to_y, x - to_x)
    barbs = [
        (to_x + 30 * math.cos(angle + turn), to_y + 30 * math.sin(angle + turn)) for turn in (-0.45, 0.45)
    ]
    pen.line((x, y, to_x + 15 * math.cos(angle), to_y + 15 * math.sin(angle)), WAY, 7)
    pen.circle((x, y), 8, WAY)
    pen.polygon([(to_x, to_y), *barbs], WAY)
    if not leg.rest:
        pen.circle((to_x, to_y), 17, None, OPEN, 6)
    return image.reduce(zoom)
