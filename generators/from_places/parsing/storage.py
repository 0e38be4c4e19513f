"""A map's derivation as JSON.

Beside `format` and `version`, it has a fingerprint of its `grammar`, its `frame`, the `numbers` of its layers
in the grammar, and its `backdrops`. Then come rectangles of `regions`, `props`, `corrections` and `objects`,
and the empty `map` that they go into, with what its `editor` shares among maps. These give the map back.

Version 2 adds `graph`, the derivation of the level graph, as `grammar.parsing.storage` describes it. A map
with no area has none.
"""

import hashlib
import json
from dataclasses import replace
from typing import Any

from generators.from_places.model import PainterModel
from generators.from_places.parsing.areas import AreaParse
from generators.from_places.parsing.derivation import Appearance, Patch, PlaceParse, models_of
from generators.from_places.storage.maps import (
    blank_entry,
    editor_entry,
    object_entry,
    packed,
    parse_blank,
    parse_editor,
    parse_object,
)
from grammar.model import Grammar
from grammar.parsing.storage import derivation_json, read_parse
from levelgraph.base import limits
from levelgraph.base.documents import Field, format_json
from levelgraph.base.files import PathLike

FORMAT = "levelgraph-place-derivation"
VERSION = 2

_OWN = ("box", "id", "layer", "references")
"""What an object does not have from its model."""


def fingerprint(grammar: PainterModel) -> str:
    """Of all that a derivation depends on. Weights may change."""
    parts = [(part.layer, part.tile) for part in grammar.parts]
    cells = [region.cells.tolist() for region in grammar.regions]
    cells += (layer.cells.tolist() for frame in grammar.frames for layer in frame.backdrops.values())
    models = [(thing.type, thing.name, thing.id) for thing in models_of(grammar)]
    told = packed([parts, grammar.stacks, cells, [prop.tiles for prop in grammar.props], models])
    return hashlib.sha256(told.encode()).hexdigest()[:16]


def derivation_text(grammar: PainterModel, parse: PlaceParse, graph: AreaParse | None, path: PathLike) -> str:
    models, editor = models_of(grammar), editor_entry(parse.blank, path)
    known = editor_entry(grammar.frames[0].blank, path)

    def appearance(each: Appearance) -> dict[str, Any]:
        entry = object_entry(each.thing)
        if each.model is None:
            return entry
        model = object_entry(models[each.model]) | dict.fromkeys(_OWN)
        own = {key: value for key, value in entry.items() if value != model.get(key)}
        return {"model": each.model} | own | ({} if each.thing.native else {"native": "{}"})

    steps = (
        {"graph": json.loads(derivation_json(graph.grammar, graph.parse, {}))}
        if graph and graph.areas
        else {}
    )
    return format_json(
        {
            "format": FORMAT,
            "version": VERSION if graph else 1,
            "grammar": fingerprint(grammar),
            **steps,
            "frame": parse.frame,
            "numbers": parse.layers,
            "backdrops": parse.backdrops,
            "regions": parse.patches,
            "props": parse.props,
            "corrections": parse.corrections,
            "objects": list(map(appearance, parse.objects)),
            "map": {"name": parse.blank.name, "is_new": not parse.blank.source} | blank_entry(parse.blank),
            "editor": {
                key: editor.get(key, "" if key == "folder" else "{}")
                for key in known | editor
                if key == "folder" or editor.get(key) != known.get(key)
            },
        }
    )


def parse_derivation(root: Field, grammar: PainterModel, rules: Grammar | None) -> PlaceParse:
    """The steps of the level graph are only checked against the `rules`, since the rest is the whole map."""
    root.require_format(FORMAT, VERSION)
    if root.get("grammar").of(str) != fingerprint(grammar):
        root.fail("this derivation was made with another grammar", "Name that one, or parse the map again.")
    if rules and root.has("graph"):
        read_parse(root.get("graph"), rules)
    own = {key: field.value for key, field in root.get("editor").entries()}
    editor = parse_editor(Field(editor_entry(grammar.frames[0].blank, None) | own, root.file, "editor"))
    blank = parse_blank(root.get("map"), editor)
    blank = replace(blank, source="" if root.get("map").get("is_new").of(bool) else root.file)
    limits.MAP_CELLS.require(blank.width * blank.height * len(blank.tile_layers), root.file)
    models = models_of(grammar)

    def appearance(entry: Field) -> Appearance:
        if not entry.has("model"):
            return Appearance(None, parse_object(entry))
        number = entry.get("model").whole(0, len(models) - 1)
        model = {key: value for key, value in object_entry(models[number]).items() if key not in _OWN}
        return Appearance(number, parse_object(Field(model | entry.value, entry.file, entry.place)))

    def rows(key: str, count: int) -> list[Any]:
        return [tuple(value.whole(0) for value in row.elements(count)) for row in root.get(key).elements()]

    cells = (row.elements(4) for row in root.get("corrections").elements())
    return PlaceParse(
        frame=root.get("frame").whole(0, len(grammar.frames) - 1),
        blank=blank,
        layers=tuple(
            each.whole(-1, len(grammar.layers) - 1)
            for each in root.get("numbers").elements(len(blank.layers))
        ),
        backdrops=tuple(each.whole(0) for each in root.get("backdrops").elements()),
        patches=tuple(Patch(*row) for row in rows("regions", 7)),
        props=tuple(
            (n.whole(0), x.whole(), y.whole())
            for n, x, y in (row.elements(3) for row in root.get("props").elements())
        ),
        corrections=tuple((at.whole(0), x.whole(0), y.whole(0), tile.of(str)) for at, x, y, tile in cells),
        objects=tuple(map(appearance, root.get("objects").elements())),
    )
