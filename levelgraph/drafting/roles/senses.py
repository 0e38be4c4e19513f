"""What the files say of each tile and object: by its own names and fields, or else by its layer's name."""

from collections.abc import Mapping
from typing import NamedTuple

from levelgraph.drafting.roles.survey import Piece
from levelgraph.drafting.roles.words import START_WORDS, says, sense_of, senses_of_fields, words_in

_PLAYED = ("one-way", "deadly", "climbable", "breakable", "enemy", "key", "lock", "collectible")
_BLOCKING = ("collision", "wall", "ground")
_FIGHTERS_FIELDS = frozenset({"patrol", "hp", "health", "enemytype"})
_ORIGINS = {
    "layer": "its layer's name",
    "name": "its class or name",
    "property": "its properties",
    "shape": "its collision shape",
    "image": "its image's name",
}


class Sense(NamedTuple):
    kind: str
    """As `sense_of` gives it, or "shape" for a tile with a collision shape, or "open"."""
    origin: str = ""
    """One of "layer", "name", "property", "shape" and "image"."""


def sense_of_piece(piece: Piece) -> Sense:
    return _of_object(piece) if piece.thing else _of_tile(piece)


def reason_for(pieces: list[Piece], senses: Mapping[Piece, Sense]) -> str:
    origins = dict.fromkeys(_ORIGINS[senses[piece].origin] for piece in pieces if senses[piece].origin)
    return "from " + " and ".join(origins)


def _of_tile(piece: Piece) -> Sense:
    layer = sense_of(piece.layer)
    fields = senses_of_fields(piece.properties).values()
    names = map(sense_of, (*piece.names, piece.properties.get("tags", "")))
    own = [Sense(kind, "property") for kind in fields if kind != "shape"]
    own += (Sense(kind, "name") for kind in names if kind)
    image = sense_of(piece.properties.get("image", ""))
    for kinds in (_PLAYED, ("open",), ("collision",)):
        if found := next((each for each in own if each.kind in kinds), None):
            return found
    if layer in (*_PLAYED, "note", "scenery", "machine", "air"):
        return Sense(layer, "layer")
    # Among the platforms, an image called `coin box` is a platform.
    movable = () if layer in _BLOCKING else ("collectible", "enemy", "key")
    if image in ("deadly", "climbable", *movable) and layer != "plant":
        return Sense(image, "image")
    # A `ladder` or `water` among the `Collisions` is no wall, but `grass` there is.
    if found := next((each for each in own if each.kind in ("water", "bridge", "rope", "air", "door")), None):
        return found
    if layer == "collision":
        return Sense(layer, "layer")
    if "shape" in fields:
        return Sense("shape", "shape")
    # Only a class says so: a layer of `Ledges` is as often art.
    if layer != "wall" and any("ledge" in words_in(name) for name in piece.names):
        return Sense("one-way", "name")
    if found := next((each for each in own if each.kind in _BLOCKING), None):
        return Sense("wall", "layer") if layer == "wall" else found
    return Sense(layer, "layer") if layer else next(iter(own), Sense(""))


def _of_object(piece: Piece) -> Sense:
    own = [Sense(sense_of(name), "name") for name in piece.names]
    if found := next((each for each in own if each.kind in ("note", "machine")), None):
        is_trap = found.kind == "machine" and any(says(name, "deadly") for name in piece.names)
        return Sense("deadly", "name") if is_trap else found
    if len(own) > 1 and own[0].kind in _BLOCKING and own[1].kind in _PLAYED:
        return own[1]
    own.append(Sense(sense_of(piece.properties.get("tags", "")), "property"))
    # A door's `locked` or a chest's `type` tell its state, and not what it is.
    fields = senses_of_fields(piece.properties).values()
    is_one_way = "one-way" in fields
    own += (
        Sense(kind, "property") for kind in fields if kind in ("collision", "deadly", "climbable", "enemy")
    )
    own += [
        Sense(sense_of(piece.layer), "layer"),
        Sense(sense_of(piece.properties.get("image", "")), "image"),
    ]
    is_hero = any(words_in(name) & START_WORDS[0] for name in piece.names)
    if not is_hero and any(words_in(name) & _FIGHTERS_FIELDS for name in piece.properties):
        own.append(Sense("enemy", "property"))
    found = next((each for each in own if each.kind), Sense(""))
    if found.kind == "deadly" and any(words_in(name) & {"spawn", "spawner"} for name in piece.names):
        return found._replace(kind="enemy")
    if found.kind in (*_BLOCKING, "bridge") and is_one_way:
        return Sense("one-way", "property")
    if found.kind in ("wall", "ground", "plant", "bridge") and sense_of(piece.layer) == "collision":
        return found._replace(kind="collision")
    return found
