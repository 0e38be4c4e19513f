"""The parts of maps as entries of a file. What only an editor understands is kept as one line of text."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, cast, get_args

import numpy as np

from generators.from_places.model import Anchor, Member
from levelgraph.base.documents import Field
from levelgraph.base.files import PathLike
from levelgraph.formats.editors.maps import relative_path
from levelgraph.formats.extensions import MAPS
from levelgraph.model.arrays import Ints32
from levelgraph.model.maps import Box, Layer, LayerKind, Map, MapObject

Entry = dict[str, Any]
LONGEST = 100_000
_NUMBER = re.compile(r"-?[0-9]{1,9}")


def filled(entry: Entry) -> Entry:
    """Without the keys whose values are empty."""
    return {key: value for key, value in entry.items() if value or (value == 0 and value is not False)}


def packed(value: Any) -> str:
    return json.dumps(value, separators=(",", ":")) if value else ""


def unpacked(entry: Field, key: str) -> Any:
    text = entry.get(key, "{}")
    try:
        return Field(json.loads(text.of(str)), text.file, text.place).allow(*json.loads(text.value)).value
    except (ValueError, TypeError, RecursionError):
        text.fail("this text is damaged", "Restore it, or make the file again.")


def editor_entry(found: Map, path: PathLike | None) -> Entry:
    """What all maps of a game share. Their folder leads from `path`, so that both can move together."""
    folder = relative_path(found.folder, Path(path).parent) if path and found.folder else found.folder
    shared = {"shared": packed(found.shared), "tile_properties": packed(found.tile_properties)}
    return filled({"extension": found.extension, "folder": folder, **shared})


def parse_editor(entry: Field) -> Map:
    """A map with nothing but that."""
    folder = entry.get("folder", "").of(str).replace("\0", "")
    properties = unpacked(entry, "tile_properties")
    for _, own in Field(properties, entry.file, entry.place).entries():
        own.entries()
    return Map(
        *("", 0, 0, ()),
        extension=entry.get("extension").one_of((*MAPS, ".txt")),
        folder=folder and os.path.realpath(Path(entry.file).parent / folder),
        tile_properties=properties,
        shared=unpacked(entry, "shared"),
    )


def layer_entry(layer: Layer) -> Entry:
    return {"name": layer.name} | filled(
        {"kind": layer.kind, "hidden": not layer.visible, "native": packed(layer.native)}
    )


def parse_layer(entry: Field) -> Layer:
    kind = cast(LayerKind, entry.get("kind").one_of(get_args(LayerKind)))
    is_hidden = entry.get("hidden", False).of(bool)
    return Layer(entry.get("name").of(str), kind, visible=not is_hidden, native=unpacked(entry, "native"))


def blank_entry(found: Map) -> Entry:
    return {
        "size": [found.width, found.height],
        "extension": found.extension,
        "layers": list(map(layer_entry, found.layers)),
    } | filled({"native": packed(found.native)})


def parse_blank(entry: Field, editor: Map) -> Map:
    width, height = (side.whole(1, LONGEST) for side in entry.get("size").elements(2))
    layers = tuple(map(parse_layer, entry.get("layers").elements()))
    extension = entry.get("extension").one_of((*MAPS, ".txt"))
    found = replace(editor, name=entry.get("name").of(str), width=width, height=height, layers=layers)
    return replace(found, extension=extension, native=unpacked(entry, "native"))


def object_entry(thing: MapObject) -> Entry:
    entry = {key: getattr(thing, key) for key in ("type", "name", "tile", "id", "layer", "box", "references")}
    rest = {"properties": packed(dict(thing.properties)), "native": packed(thing.native)}
    return filled(entry | {"shaped": not thing.is_rectangle} | rest)


def parse_object(entry: Field) -> MapObject:
    x, y, width, height = (value.number(-1e9, 1e9) for value in entry.get("box").elements(4))
    if not (0 <= width <= LONGEST and 0 <= height <= LONGEST):
        entry.get("box").fail("this is no size of an object", "Give x, y, a width and a height, in cells.")
    properties = Field(unpacked(entry, "properties"), entry.file, entry.place)
    return MapObject(
        box=Box(x, y, width, height),
        **{key: entry.get(key, "").of(str) for key in ("layer", "type", "name", "tile", "id")},
        properties={key: value.of(str) for key, value in properties.entries()},
        references=tuple(target.of(str) for target in entry.get("references", []).elements()),
        is_rectangle=not entry.get("shaped", False).of(bool),
        native=unpacked(entry, "native"),
    )


def member_entry(member: Member) -> Entry:
    return object_entry(member.thing) | {"on": member.layer} | filled({"targets": member.targets})


def parse_member(entry: Field, layers: tuple[Layer, ...]) -> Member:
    thing = parse_object(entry)
    targets = entry.get("targets", []).elements(len(thing.references))
    return Member(
        thing, layer_number(entry.get("on"), layers, "objects"), tuple(kind.of(str) for kind in targets)
    )


def parse_anchor(entry: Field) -> Anchor:
    x, y = (value.whole(-LONGEST, LONGEST) for value in entry.get("offset").elements(2))
    return Anchor(entry.get("field").of(str), entry.get("item").whole(0), entry.get("at").of(str), (x, y))


def layer_number(entry: Field, layers: tuple[Layer, ...], kind: LayerKind) -> int:
    if layers[entry.whole(0, len(layers) - 1)].kind != kind:
        entry.fail(f"this is not a layer of {kind}")
    return int(entry.value)


def rows_entry(cells: np.ndarray, words: list[str], between: str = " ") -> list[str]:
    return list(map(between.join, np.array(words, object)[cells].tolist()))


def parse_rows(entry: Field, numbers: dict[str, int], *, spaced: bool = True) -> Ints32:
    """A grid from rows of words, or else of letters."""
    if not isinstance(entry.value, list) or not all(type(row) is str for row in entry.value):
        entry.fail("expected a list of rows of text")
    try:
        rows = [list(map(numbers.__getitem__, row.split() if spaced else row)) for row in entry.value]
    except KeyError as error:
        entry.fail(f"{error} stands for nothing here", "Use what the other rows do.")
    if len(set(map(len, rows))) != 1 or not rows[0]:
        entry.fail("these rows are no rectangle", "Make them all the same length.")
    return np.array(rows, np.int32)


def numbers_in(entry: Field, key: str, *limits: tuple[int, int]) -> list[tuple[int, ...]]:
    """The groups of whole numbers in a text, each number within its limits."""
    text = entry.get(key, "")
    groups = [tuple(map(int, _NUMBER.findall(word))) for word in text.of(str).split()]
    for group in groups:
        if len(group) != len(limits) or not all(
            low <= n <= high for n, (low, high) in zip(group, limits, strict=True)
        ):
            text.fail(f"the numbers {' '.join(map(str, group))} do not fit here")
    return groups
