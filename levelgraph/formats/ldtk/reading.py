"""A project's levels, from its worlds and from files of their own."""

import os
from dataclasses import replace
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.documents import Field, read_json
from levelgraph.base.files import PathLike
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.ldtk.backdrops import backdrop_size
from levelgraph.formats.ldtk.definitions import Table, updated
from levelgraph.formats.ldtk.entities import references_in
from levelgraph.formats.ldtk.levels import as_map, main_layer
from levelgraph.model.maps import Map


def read(path: PathLike) -> list[Map]:
    """Every level of a project. Their `shared` is the project without its levels."""
    path, maps, cells = Path(path), dict[str, Map](), 0
    with reporting_damage("the map", path, "Save it again in its editor."):
        root = read_json(path, whole=True)
        project, folder, corners = (
            definitions_of(root),
            os.path.realpath(path.parent),
            _listed_corners(root.value),
        )
        world_iid = _world_iid(root.value)
        for world, stub, level in levels_of(root):
            if not (layers := [layer.value for layer in level.get("layerInstances").elements()]):
                level.fail("the level has no layer", "Draw its terrain on an IntGrid layer.")
            found = as_map(level, project, main_layer(layers, project))
            cells += found.width * found.height
            limits.MAP_CELLS.require(cells, path, level.place)
            name = found.name
            while name in maps:
                name += "+"
            native = {**found.native, "name": name, "world": world, "stub": stub}
            native["world_iid"] = world_iid
            native["backdrop"] = backdrop_size(level.value, folder)
            native["corner"] = next(
                (
                    [at - inside for at, inside in zip(corners[thing.id], thing.native["px"], strict=True)]
                    for thing in found.objects
                    if thing.id in corners
                ),
                None,
            )
            maps[name] = replace(found, name=name, source=f"{path}#{name}", folder=folder, native=native)
        return _with_dangling(list(maps.values()))


def definitions_of(root: Field) -> Table:
    if not isinstance(root.value, dict) or not root.has("defs"):
        root.fail("this is not an LDtk project", "Name the project's .ldtk file.")
    worlds = [world | {"levels": []} for world in root.value.get("worlds") or ()]
    return updated(root.value, {"levels": [], "toc": [], "worlds": worlds})


def levels_of(root: Field) -> list[tuple[int | None, Table | None, Field]]:
    """Each level, after its world's index and, if it has a file of its own, its stub in the project."""
    worlds = root.get("worlds").elements() if root.has("worlds") else []
    levels = [
        (index, None, level) if level.has("layerInstances") else (index, level.value, _external(level))
        for index, world in [(None, root), *enumerate(worlds)]
        for level in world.get("levels", []).elements()
    ]
    if not levels:
        root.fail("the project has no level", "Add one in LDtk.")
    return levels


def _external(stub: Field) -> Field:
    name = stub.get("externalRelPath").of(str)
    file = Path(stub.file).parent / name.replace("\\", "/")
    if not file.is_file():
        stub.fail(f"the level file {name} is missing", "Keep the project's folder of levels beside it.")
    return read_json(file, whole=True)


def _world_iid(project: Table) -> str:
    """That of a project with one world. Before LDtk 1.3, only references to its entities have it."""
    listed = (entry["worldIid"] for kind in project.get("toc") or () for entry in kind.get("instances", ()))
    return str(project.get("dummyWorldIid") or next(listed, ""))


def _listed_corners(project: Table) -> dict[str, tuple[int, int]]:
    """Where the table of contents has each entity. Only it tells where the levels of a row lie."""
    entries = (entry for kind in project.get("toc") or () for entry in kind.get("instancesData", ()))
    return {entry["iids"]["entityIid"]: (entry["worldX"], entry["worldY"]) for entry in entries}


def _with_dangling(maps: list[Map]) -> list[Map]:
    """Note what already pointed at nothing, so that the writer does not take it for a loss of its own."""
    known = {thing.id for level in maps for thing in level.objects}
    noted = []
    for level in maps:
        own = level.native["level"]
        targets = {target for thing in level.objects for target in thing.references}
        targets |= {reference["entityIid"] for reference in references_in(own.get("fieldInstances", ()))}
        noted.append(replace(level, native={**level.native, "dangling": sorted(targets - known)}))
    return noted
