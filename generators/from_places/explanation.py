"""What `parse` and `derive` give for a grammar of places."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np

from generators.from_places.generator import PlaceGenerator, map_in
from generators.from_places.model import PainterModel
from generators.from_places.painter.filling.composing import level_from
from generators.from_places.parsing.areas import AreaParse, parse_areas
from generators.from_places.parsing.costs import derivation_bits
from generators.from_places.parsing.derivation import PlaceParse, replayed
from generators.from_places.parsing.picture import parse_picture
from generators.from_places.parsing.storage import derivation_text, fingerprint, parse_derivation
from grammar.parsing.code import step_counts
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_files
from levelgraph.base.reprs import short_repr
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.extensions import PICTURES, extension_of
from levelgraph.formats.levels import read_level
from levelgraph.model.level import Level
from levelgraph.model.places import place_of
from levelgraph.play.places.of_levels import with_implied_ends


@dataclass(frozen=True, eq=False, repr=False)
class PlaceExplanation:
    """How a grammar of places derives one map."""

    grammar: PainterModel
    parse: PlaceParse
    """How the painter gives back every tile and object."""
    bits: float
    """What the derivation costs a reader who has the grammar."""
    explained: float
    """The share of the areas that productions make. With no `graph`, that of the tiles and objects."""
    graph: AreaParse | None = None
    """How the level graph is derived, which is what the figures measure. None if there is only a painter."""

    def __repr__(self) -> str:
        return short_repr(self, bits=round(self.bits, 1), explained=round(self.explained, 4))

    def summary(self) -> dict[str, float]:
        """The figures that `levelgraph parse --json` prints."""
        figures = {"bits": round(self.bits, 1), "explained": round(self.explained, 4)}
        if self.graph:
            return figures | step_counts(self.graph.parse)
        parse, literals = self.parse, sum(each.model is None for each in self.parse.objects)
        return figures | {
            "productions": 1 + len(parse.patches) + len(parse.props) + len(parse.objects) - literals,
            "literals": literals,
            "borrowed": 0,
            "corrections": len(parse.corrections),
        }

    def save(self, path: PathLike, picture: PathLike | None = None) -> None:
        """Write the derivation as JSON, and with `picture` draw it too. Both are written, or neither."""
        text = derivation_text(self.grammar, self.parse, self.graph, path)
        write_files({Path(path): text} | ({} if picture is None else {Path(picture): self._picture(picture)}))

    def draw(self, path: PathLike | None = None) -> Drawing | None:
        """Draw the map as .svg or .png, with its areas and their productions."""
        drawing = Drawing(
            lambda: cast(str, self._picture("map.svg")), lambda: cast(bytes, self._picture("map.png"))
        )
        return saved_or_shown(drawing, path)

    def _picture(self, path: PathLike) -> str | bytes:
        return parse_picture(self.grammar, self.parse, self.graph, extension_of(path, PICTURES))


def explain_place(generator: PlaceGenerator, subject: Any) -> PlaceExplanation:
    level = read_level(subject, generator.game) if isinstance(subject, str | os.PathLike) else subject
    if not isinstance(level, Level):
        raise InputError(
            "this is taken for a graph, and the grammar was learned from maps", fix="Name a map."
        )
    grammar, found = generator.painter, map_in(level)
    parse = generator.parser.parse(found)
    if generator.plans:
        place = with_implied_ends(place_of(found, grammar.roles), generator.game)
        graph = parse_areas(generator.plans, place, grammar.roles)
        return PlaceExplanation(grammar, parse, sum(graph.bits), graph.explained, graph)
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
            rules = generator.plans.grammar if generator.plans else None
            found = replayed(grammar, parse_derivation(read_json(derivation), grammar, rules))
    return level_from(found, grammar.roles)
