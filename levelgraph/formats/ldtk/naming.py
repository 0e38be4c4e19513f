"""The names and ids that levels, layers and entities get in a project."""

import hashlib
import re
import unicodedata
import uuid
from collections.abc import Sequence
from dataclasses import dataclass

from levelgraph.formats.ldtk.definitions import Table
from levelgraph.model.maps import Map, Native


@dataclass(frozen=True)
class Names:
    """Those of one level."""

    identifier: str
    uid: int
    iid: str
    world: int | None
    """An index among the project's worlds, if it has any."""
    layers: dict[str, str]
    objects: list[Table]
    """For each object, a reference to it."""
    is_new: bool
    """Whether it has no place in this project's world yet."""


def named(maps: Sequence[Map], project: Native) -> list[Names]:
    """Levels that were read keep their ids. A new one's depend only on what it holds."""
    taken: set[object] = set()
    uids = [level.native["level"].get("uid", 0) for level in maps]
    next_uid = max(project.get("nextUid", 0), max(uids) + 1)
    worlds, found = project.get("worlds") or [], []
    for number, (level, uid) in enumerate(zip(maps, uids, strict=True)):
        own = level.native["level"]
        is_new = not level.source or uid in taken or own.get("iid") in taken
        seed = f"{number} {_digest(level)}"

        def iid(old: str | None, *parts: object, seed: str = seed, is_new: bool = is_new) -> str:
            chosen = old if old and not is_new and old not in taken else fresh_iid(seed, *parts)
            taken.add(chosen)
            return chosen

        if is_new:
            uid, next_uid = next_uid, next_uid + 1
        is_renamed = level.name != level.native.get("name") or own["identifier"] in taken
        identifier = base = _identifier(level.name, project) if is_renamed else own["identifier"]
        copies = 1
        while identifier in taken:
            identifier = f"{base}_{(copies := copies + 1)}"
        taken.update((uid, identifier))
        world = level.native.get("world")
        if world is None or world >= len(worlds):
            world = 0 if worlds and (is_new or world is not None) else None
        place = {"levelIid": iid(own.get("iid"))}
        only_world = project.get("dummyWorldIid") or maps[0].native.get("world_iid", "")
        place["worldIid"] = only_world if world is None else worlds[world].get("iid", "")
        layers = {layer.name: iid(layer.native["layer"].get("iid"), layer.name) for layer in level.layers}
        objects = [
            {"entityIid": iid(thing.id if thing.id == thing.native.get("iid") else None, at)}
            | {"layerIid": layers[thing.layer], **place}
            for at, thing in enumerate(level.objects)
        ]
        found.append(Names(identifier, uid, place["levelIid"], world, layers, objects, is_new))
    return found


def fresh_iid(*parts: object) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, ascii(parts)))


def _digest(level: Map) -> str:
    digest = hashlib.sha256(
        ascii((level.name, [(thing.type, *thing.box) for thing in level.objects])).encode()
    )
    for layer in level.tile_layers:
        digest.update(ascii(layer.tiles).encode() + layer.cells.astype("<i4").tobytes())
    return digest.hexdigest()


def _identifier(name: str, project: Native) -> str:
    """
    >>> _identifier("höhle-01", {}), _identifier("7", {"identifierStyle": "Free"})
    ('Hohle_01', 'Level_7')
    """
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    word = re.sub(r"[\W_]+", "_", letters).strip("_")
    word = word if word[:1].isalpha() else f"Level_{word}".rstrip("_")
    styles = {"Capitalize": word[0].upper() + word[1:], "Uppercase": word.upper(), "Lowercase": word.lower()}
    return styles.get(project.get("identifierStyle", "Capitalize"), word)
