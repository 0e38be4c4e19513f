"""Maps as one project."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import dropwhile
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, is_reserved
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.layout.in_json import json_text
from levelgraph.formats.ldtk.auto_layers import active_rules, ground_of, saved_tiles
from levelgraph.formats.ldtk.backdrops import backdrop_position
from levelgraph.formats.ldtk.contents import Listed, table_of_contents
from levelgraph.formats.ldtk.definitions import Table, updated, version
from levelgraph.formats.ldtk.entities import Retarget, as_entity, retargeted, with_points_moved
from levelgraph.formats.ldtk.grids import axes, size_in_pixels
from levelgraph.formats.ldtk.joining import unified
from levelgraph.formats.ldtk.layers import all_layers, as_instance, require_sound
from levelgraph.formats.ldtk.naming import Names, fresh_iid, named
from levelgraph.formats.ldtk.paths import all_relocated
from levelgraph.model.maps import Map, Native

_log = logging.getLogger(__name__)

# A project's exports and commands would run when a new level is saved.
NO_EXPORTS: Table = {
    "customCommands": [],
    "exportTiled": False,
    "simplifiedExport": False,
    "exportPng": False,
    "imageExportMode": "None",
    "pngFilePattern": None,
}


def files(maps: Sequence[Map], path: PathLike) -> dict[Path, str | bytes]:
    """The files of one project that holds these levels, with paths that lead from its folder."""
    path, found = Path(path), dict[Path, str | bytes]()
    if not maps:
        raise InputError("there is no level to write", file=path, fix="Name at least one.")
    with reporting_damage("the map", path, "Read it again from its project."):
        maps = all_relocated(unified(maps), path.parent)
        project = document(maps)
        natives = {level.native["level"].get("uid"): level.native for level in reversed(maps)}
        for world in (project, *(project.get("worlds") or ())) if project.get("externalLevels") else ():
            for at, level in enumerate(world["levels"]):
                native = natives.get(level.get("uid"), maps[0].native)
                stub, header = native.get("stub") or level, native["level"].get("__header__")
                name = f"{path.stem}/{_file_name(stub, level, {file.name for file in found})}"
                found[path.parent / name] = text_of(
                    {"__header__": header} | level if header else level, project
                )
                world["levels"][at] = updated(stub, level) | {"layerInstances": None, "externalRelPath": name}
        return {path: text_of(project, project)} | found


def _file_name(stub: Table, level: Table, taken: set[str]) -> str:
    """LDtk may put a level's index before its name."""
    name, usual = Path(stub.get("externalRelPath") or "").name, Path(f"{level['identifier']}.ldtkl").name
    return next(
        one
        for one in (name, usual, f"{level.get('uid')}-{usual}")
        if one.endswith(usual) and one not in taken and not is_reserved(one)
    )


def text_of(table: Table, project: Native) -> str:
    """The text of a project, or of one of its level files."""
    return json_text(table, minified=bool(project.get("minifyJson")))


def document(maps: Sequence[Map]) -> Table:
    """The project of maps that have one `shared`, with all its levels inside it."""
    for level in maps:
        require_sound(level)
    maps = [replace(level, layers=all_layers(level)) for level in maps]
    project = dict(maps[0].shared)
    worlds = [world | {"levels": []} for world in project.get("worlds") or ()]
    project = updated(project, {"worlds": worlds, "defs": _with_noise_stale(maps)}) | {"levels": []}
    all_names = named(maps, project)
    writer = _Writer(maps, all_names)
    for level, names in zip(maps, all_names, strict=True):
        world = project if names.world is None else worlds[names.world]
        world["levels"].append(writer.level(level, names, world))
    if writer.cleared:
        _log.warning(
            "Cleared %d reference(s) to entities that are not in the written levels.", writer.cleared
        )
    changes: Table = {"toc": table_of_contents(project, writer.listed)}
    if uids := [names.uid for names in all_names if names.is_new]:
        changes["nextUid"] = max(uids) + 1
    if not any(level.source for level in maps):
        changes |= {"iid": fresh_iid(all_names[0].iid), "externalLevels": False} | NO_EXPORTS
        changes["worlds"] = [world for world in worlds if world["levels"]]
    return updated(project, changes)


def _with_noise_stale(maps: Sequence[Map]) -> Native:
    """The definitions. Rules whose noise was drawn here are marked, for LDtk to draw them its own way.

    So is every later rule: LDtk draws only marked rules, and a cell that a patch leaves would stay bare.
    """
    stale = {
        rule["uid"]
        for level in maps
        for layer in level.layers
        if (rules := [*dropwhile(lambda rule: not rule.get("perlinActive"), active_rules(level, layer))])
        if saved_tiles(layer, ground_of(level, layer)) is None
        for rule in rules
    }

    def marked(group: Table) -> Table:
        rules = [
            updated(rule, {"invalidated": True}) if rule["uid"] in stale else rule for rule in group["rules"]
        ]
        return group | {"rules": rules}

    defs = maps[0].shared["defs"]
    layers = [
        updated(one, {"autoRuleGroups": [*map(marked, one.get("autoRuleGroups") or ())]})
        for one in defs["layers"]
    ]
    return {**defs, "layers": layers}


class _Writer:
    def __init__(self, maps: Sequence[Map], all_names: list[Names]) -> None:
        self.listed: list[Listed] = []
        self.cleared = 0
        kept = [(level, names) for level, names in zip(maps, all_names, strict=True) if not names.is_new]
        self._levels = {key for _, names in kept for key in (names.iid, names.uid)}
        self._targets = {key: target for pair in kept for key, target in _targets(*pair).items()}
        self._right = max((_corner(level)[0] + size_in_pixels(level)[0] for level, _ in kept), default=None)

    def level(self, level: Map, names: Names, world: Table) -> Table:
        own, pixels = level.native["level"], size_in_pixels(level)
        corner = self._place(level, world) if names.is_new else _corner(level)
        is_reshaped = names.is_new or pixels != (own["pxWid"], own["pxHei"])
        targets = self._targets | _targets(level, names)
        entities: dict[str, list[Table]] = {layer.name: [] for layer in level.layers}
        grids = {layer.name: axes(level, layer.native["layer"]) for layer in level.layers}
        for thing, reference in zip(level.objects, names.objects, strict=True):
            entity = as_entity(thing, level.shared, *grids[thing.layer], is_reshaped)
            changes: Table = {"iid": reference["entityIid"]}
            if names.is_new or entity["px"] != thing.native["px"]:
                changes |= {"__worldX": corner[0] + entity["px"][0], "__worldY": corner[1] + entity["px"][1]}
            retarget = self._retarget(level, targets, thing.references)
            changes["fieldInstances"] = retargeted(entity["fieldInstances"], retarget)
            entities[thing.layer].append(updated(entity, changes))
            self.listed.append(Listed(entities[thing.layer][-1], reference, corner))
        layers = [
            updated(
                as_instance(level, layer),
                {
                    "iid": names.layers[layer.name],
                    "levelId": names.uid,
                    "entityInstances": entities[layer.name],
                },
            )
            for layer in reversed(level.layers)
        ]
        # A level's own fields still name its entities by the ids that they were read with.
        heirs = {thing.native.get("iid"): to for thing, to in zip(level.objects, names.objects, strict=True)}
        fields = retargeted(own.get("fieldInstances", []), self._retarget(level, targets | heirs, None))
        changes = {"uid": names.uid, "iid": names.iid, "pxWid": pixels[0], "pxHei": pixels[1]}
        changes["fieldInstances"] = (
            with_points_moved(fields, (0, 0), level.width, level.height) if is_reshaped else fields
        )
        changes["__bgPos"] = backdrop_position(level.native, pixels)
        changes["__neighbours"] = [
            other
            for other in own.get("__neighbours") or ()
            if not names.is_new and other.get("levelIid", other.get("levelUid")) in self._levels
        ]
        if names.identifier != own["identifier"] or names.is_new:
            changes |= {"identifier": names.identifier, "useAutoIdentifier": False}
        if names.is_new:
            is_row = str(world.get("worldLayout")).startswith("Linear") and version(level.shared) >= (1,)
            changes |= {"worldX": -1 if is_row else corner[0], "worldY": -1 if is_row else 0, "worldDepth": 0}
        table = updated(own, changes) | {"layerInstances": layers}
        # Only a file of its own has a header.
        return {key: value for key, value in table.items() if key != "__header__"}

    def _place(self, level: Map, world: Table) -> list[int]:
        """A new level lies right of all others, and touches none."""
        pixels = size_in_pixels(level)
        if world.get("worldLayout") == "GridVania":
            # Such a world holds only levels that are multiples of its grid.
            for key, side in zip(("worldGridWidth", "worldGridHeight"), pixels, strict=True):
                world[key] = math.gcd(world[key], side)
        gap = world.get("worldGridWidth") or level.native["cell"]
        left = 0 if self._right is None else (self._right // gap + 2) * gap
        self._right = left + pixels[0]
        return [left, 0]

    def _retarget(
        self, level: Map, targets: dict[str | None, Table], wanted: Iterable[str] | None
    ) -> Retarget:
        """Gives a list of fields the `wanted` targets in turn, or their own."""
        coming = iter(wanted or ())

        def retarget(old: Table) -> Table | None:
            key = old["entityIid"] if wanted is None else next(coming, "")
            if key in targets:
                # Older projects name their one world only in references.
                return old | {part: iid for part, iid in targets[key].items() if iid}
            if level.source and key == old["entityIid"] and key in level.native.get("dangling", ()):
                return old
            self.cleared += bool(key and level.source)
            return None

        return retarget


def _targets(level: Map, names: Names) -> dict[str | None, Table]:
    return {thing.id: to for thing, to in zip(level.objects, names.objects, strict=True) if thing.id}


def _corner(level: Map) -> list[int]:
    own = level.native["level"]
    return level.native.get("corner") or [own.get("worldX", 0), own.get("worldY", 0)]
