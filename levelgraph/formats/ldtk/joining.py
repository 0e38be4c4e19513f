"""Levels of several projects, under one set of definitions."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from levelgraph.base.errors import InputError
from levelgraph.base.text import first_few
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.ldtk.definitions import Table
from levelgraph.formats.ldtk.paths import all_relocated
from levelgraph.model.maps import Map, Native

_log = logging.getLogger(__name__)

_ESSENTIAL = ("identifier", "__type", "gridSize", "tileGridSize", "__cWid", "spacing", "padding")
"""Two definitions that differ in one of these give a level's numbers different meanings."""
_MEMBERS = {"fieldDefs": "uid", "intGridValues": "value", "values": "id"}


def unified(maps: Sequence[Map]) -> list[Map]:
    """The same maps with one `folder`, one `shared` and one `tile_properties`."""
    if not maps:
        return []
    moved = all_relocated(list(maps), maps[0].folder)
    project, seen = moved[0].shared, {id(moved[0].shared)}
    properties: dict[str, Mapping[str, str]] = {}
    for level in moved:
        properties = {**level.tile_properties, **properties}
        if id(level.shared) not in seen:
            seen.add(id(level.shared))
            file = level.source.rpartition("#")[0] or level.name
            with reporting_damage("the map", file, "Save it again in its editor."):
                project = _joined(project, level.shared, file)
    return [replace(level, shared=project, tile_properties=properties) for level in moved]


def _joined(ours: Native, theirs: Native, file: str) -> Native:
    if ours["defs"] == theirs["defs"]:
        return ours
    defs, differing = dict(ours["defs"]), list[str]()
    for kind, entries in theirs["defs"].items():
        known = {entry["uid"]: entry for entry in defs.get(kind, ())}
        for position, entry in enumerate(entries):
            name, same = entry.get("identifier"), known.get(entry["uid"])
            others = [other for own, listed in defs.items() for other in listed if own == kind or not same]
            is_taken = any(other["uid"] == entry["uid"] for other in others)
            is_taken |= any(other.get("identifier") == name for other in known.values())
            if any(same.get(key) != entry.get(key) for key in _ESSENTIAL) if same else is_taken:
                cause = f"this project has other {kind} than the first: {name!r} does not fit with them"
                raise InputError(cause, file=file, fix="Name only one project, or copies of one.")
            if same is None:
                known = dict(
                    [*list(known.items())[:position], (entry["uid"], entry), *list(known.items())[position:]]
                )
            else:
                known[entry["uid"]] = _with_members(same, entry)
                if _plain(_with_members(entry, same)) != _plain(known[entry["uid"]]):
                    differing.append(str(name))
        defs[kind] = list(known.values())
    if differing:
        _log.warning(
            "%s defines %s otherwise than the first project, which is followed.", file, first_few(differing)
        )
    return {**ours, "defs": defs, "nextUid": max(one.get("nextUid", 0) for one in (ours, theirs))}


def _with_members(ours: Table, theirs: Table) -> Table:
    """Our definition, with the fields and values that only theirs has."""
    joined = dict(ours)
    for key, name in _MEMBERS.items():
        if key in ours:
            known = {member.get(name) for member in ours[key]}
            joined[key] = ours[key] + [
                member for member in theirs.get(key, ()) if member.get(name) not in known
            ]
    return joined


def _plain(value: Any) -> Any:
    """A definition without the editor's notes to itself, and with its members in one order."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: sorted(map(repr, item)) if key in _MEMBERS else _plain(item)
        for key, item in value.items()
        if key not in ("invalidated", "collapsed", "savedSelections")
    }
