"""What `parse` and `derive` give for a grammar of places."""

import base64
import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np

from generators.from_places.generator import PlaceGenerator, map_in
from generators.from_places.model import PainterModel
from generators.from_places.painter.filling.composing import level_from
from generators.from_places.parsing.costs import derivation_bits
from generators.from_places.parsing.derivation import PlaceParse, replayed
from generators.from_places.parsing.storage import derivation_text, fingerprint, parse_derivation
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_files
from levelgraph.base.reprs import short_repr
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.extensions import PICTURES, extension_of
from levelgraph.formats.levels import read_level
from levelgraph.model.level import Level

_PATCH, _PROP, _CORRECTION = "#2f6fed", "#ffb020", "#e5484d"
_LEAST_CELL = 12


@dataclass(frozen=True, eq=False, repr=False)
class PlaceExplanation:
    """How a grammar of places derives one map."""

    grammar: PainterModel
    parse: PlaceParse
    bits: float
    """What the derivation costs a reader who has the grammar."""
    explained: float
    """The share of the tiles and objects that productions make."""

    def __repr__(self) -> str:
        return short_repr(self, bits=round(self.bits, 1), explained=round(self.explained, 4))

    def summary(self) -> dict[str, float]:
        """The figures that `levelgraph parse --json` prints."""
        parse, literals = self.parse, sum(each.model is None for each in self.parse.objects)
        return {
            "bits": round(self.bits, 1),
            "explained": round(self.explained, 4),
            "productions": 1 + len(parse.patches) + len(parse.props) + len(parse.objects) - literals,
            "literals": literals,
            "borrowed": 0,
            "corrections": len(parse.corrections),
        }

    def save(self, path: PathLike, picture: PathLike | None = None) -> None:
        """Write the derivation as JSON, and with `picture` draw it too. Both are written, or neither."""
        text = derivation_text(self.grammar, self.parse, path)
        write_files({Path(path): text} | ({} if picture is None else {Path(picture): self._picture(picture)}))

    def draw(self, path: PathLike | None = None) -> Drawing | None:
        """Draw the map as .svg or .png, with regions in blue, props in amber and corrections in red."""
        drawing = Drawing(
            lambda: cast(str, self._picture("map.svg")), lambda: cast(bytes, self._picture("map.png"))
        )
        return saved_or_shown(drawing, path)

    def _picture(self, path: PathLike) -> str | bytes:
        from PIL import Image, ImageDraw

        from levelgraph.drawing.art import render_map

        extension, found = extension_of(path, PICTURES), replayed(self.grammar, self.parse)
        image = render_map(found)
        zoom = -(-_LEAST_CELL * found.width // image.width)
        image = image.resize((image.width * zoom, image.height * zoom), Image.Resampling.NEAREST)
        scale, pen = (
            np.array([image.width / found.width, image.height / found.height] * 2),
            ImageDraw.Draw(image),
        )
        boxes = [(_PATCH, (p.x, p.y, p.x + p.width, p.y + p.height)) for p in self.parse.patches]
        for number, x, y in self.parse.props:
            xs, ys, _ = zip(*self.grammar.props[number].tiles, strict=True)
            boxes.append((_PROP, (x + min(xs), y + min(ys), x + max(xs) + 1, y + max(ys) + 1)))
        boxes += ((_CORRECTION, (x, y, x + 1, y + 1)) for _, x, y, _ in self.parse.corrections)
        for colour, box in boxes:
            pen.rectangle((scale * box - (0, 0, 1, 1)).tolist(), outline=colour, width=2)
        image.save(data := io.BytesIO(), "png")
        if extension == ".png":
            return data.getvalue()
        size, encoded = (
            f'width="{image.width}" height="{image.height}"',
            base64.b64encode(data.getvalue()).decode(),
        )
        picture = f'<image {size} href="data:image/png;base64,{encoded}"/>'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{picture}</svg>\n'


def explain_place(generator: PlaceGenerator, subject: Any) -> PlaceExplanation:
    level = read_level(subject, generator.game) if isinstance(subject, str | os.PathLike) else subject
    if not isinstance(level, Level):
        raise InputError(
            "this is taken for a graph, and the grammar was learned from maps", fix="Name a map."
        )
    grammar, found = generator.painter, map_in(level)
    parse = generator.parser.parse(found)
    things = sum(np.count_nonzero(layer.cells) for layer in found.tile_layers) + len(found.objects)
    literal = sum(bool(tile) for *_, tile in parse.corrections) + sum(
        each.model is None for each in parse.objects
    )
    return PlaceExplanation(
        grammar, parse, derivation_bits(grammar, parse), float(1 - literal / max(1, things))
    )


def rederive_place(generator: PlaceGenerator, derivation: PlaceExplanation | PathLike) -> Level:
    grammar = generator.painter
    if isinstance(derivation, PlaceExplanation):
        if derivation.grammar is not grammar and fingerprint(derivation.grammar) != fingerprint(grammar):
            raise InputError("this explanation was made with another grammar", fix="Pass that one.")
        found = replayed(grammar, derivation.parse)
    else:
        with reporting_damage("the derivation", derivation, "Parse the map again."):
            found = replayed(grammar, parse_derivation(read_json(derivation), grammar))
    return level_from(found, grammar.roles)
