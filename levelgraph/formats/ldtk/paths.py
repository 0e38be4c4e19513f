"""The paths in a project, made to lead from another folder."""

import os
from dataclasses import replace
from typing import Any

from levelgraph.base.files import PathLike
from levelgraph.formats.ldtk.entities import holds
from levelgraph.formats.relative_paths import rebased
from levelgraph.model.maps import Map, Native

_PATH_KEYS = {"relPath", "bgRelPath", "externalRelPath", "backupRelPath", "__tilesetRelPath"}
_FIELD_KEYS = {"__value", "realEditorValues", "defaultOverride"}
_WITHOUT_PATHS = {"drawn", "autoRuleGroups", "cachedPixelData", "savedSelections", "enumTags"}


def relocated(level: Map, folder: PathLike) -> Map:
    """The same map, with paths that lead from `folder` to the same files."""
    return all_relocated([level], folder)[0]


def all_relocated(maps: list[Map], folder: PathLike) -> list[Map]:
    """Maps that had one `shared` still have one."""
    folder, moved = os.path.realpath(folder), []
    projects: dict[tuple[int, str], Native] = {}
    for level in maps:
        old = os.path.realpath(level.folder)
        if old != folder:
            if (id(level.shared), old) not in projects:
                projects[id(level.shared), old] = _moved(level.shared, old, folder)
            level = replace(
                level,
                layers=tuple(replace(one, native=_moved(one.native, old, folder)) for one in level.layers),
                objects=tuple(replace(one, native=_moved(one.native, old, folder)) for one in level.objects),
                shared=projects[id(level.shared), old],
                native=_moved(level.native, old, folder),
            )
        moved.append(replace(level, folder=folder))
    return moved


def _moved(value: Any, old: str, new: str, is_path: bool = False) -> Any:
    if isinstance(value, str):
        return rebased(value, old, new) if is_path else value
    if isinstance(value, list):
        return [_moved(item, old, new, is_path) for item in value]
    if not isinstance(value, dict):
        return value
    paths = {"params"} if is_path else _FIELD_KEYS if holds(value, "FilePath") else _PATH_KEYS
    return {
        key: item if key in _WITHOUT_PATHS else _moved(item, old, new, key in paths)
        for key, item in value.items()
    }
