"""Keeping an LDtk project or a Tiled world from being replaced by a file that lacks its levels.

This looks only at the lists of levels, so that it can guard every file that is written.
"""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from levelgraph.base.decoding import decode
from levelgraph.base.errors import InputError
from levelgraph.base.text import first_few

_FORCED: ContextVar[bool] = ContextVar("forced", default=False)
_LISTS = {".ldtk": ("levels",), ".world": ("maps", "patterns")}


@contextmanager
def forcing(force: bool = True) -> Iterator[None]:
    """Let files drop levels within a `with` block, if `force` or an outer block says so."""
    token = _FORCED.set(force or _FORCED.get())
    try:
        yield
    finally:
        _FORCED.reset(token)


def require_levels_kept(
    path: Path, content: str | bytes, fix: str = "Choose another name, or pass --force."
) -> None:
    """Refuse `content` if the file at `path` has a level that it lacks."""
    if _FORCED.get() or path.suffix.lower() not in _LISTS or not path.is_file():
        return
    data = path.read_bytes()
    old, new = _levels(data, path), _levels(content.encode() if isinstance(content, str) else content, path)
    if new is None:  # Commands that write no maps have no --force.
        fix = "Choose another name."
    if old is None:
        # It may be a project in the middle of a merge.
        if any(f'"{key}"'.encode() in data.replace(b"\0", b"") for key in _LISTS[path.suffix.lower()]):
            raise InputError("this file is damaged, and may hold levels", file=path, fix=fix)
        return
    lost = [name for key, name in old.items() if key not in (new or ())]
    if lost and not (len(old) == 1 and _is_generated(*old) and lost[0] in (new or {}).values()):
        cause = f"replacing this file would drop {len(lost)} of its {len(old)} level(s): {first_few(lost)}"
        raise InputError(cause, file=path, fix=fix)


def _is_generated(iid: str) -> bool:
    """Our ids are UUIDs of version 5, and LDtk's are not. A new run replaces such a level by its namesake."""
    return bool(re.fullmatch(r"[0-9a-f]{8}-[0-9a-f]{4}-5[-0-9a-f]{21}", iid))


def _levels(data: bytes, path: Path) -> dict[str, str] | None:
    """The name of each level, by what tells it from all others. None if the file cannot be understood."""
    try:
        root = json.loads(decode(data, path, None))
        return _in_project(root) if path.suffix.lower() == ".ldtk" else _in_world(root, path.parent)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _in_project(root: Any) -> dict[str, str]:
    """Names do not tell levels apart, since every project starts with Level_0. Old ones have nothing else."""
    levels = [*root["levels"], *(level for world in root.get("worlds") or () for level in world["levels"])]
    return {str(level.get("iid") or level["identifier"]): str(level["identifier"]) for level in levels}


def _in_world(root: Any, folder: Path) -> dict[str, str]:
    if root.keys().isdisjoint(_LISTS[".world"]):
        raise LookupError
    names = [entry["fileName"].replace("\\", "/") for entry in root.get("maps", ())]
    patterns = {entry["regexp"]: f"those that match {entry['regexp']}" for entry in root.get("patterns", ())}
    return {os.path.realpath(folder / name): name for name in names} | patterns
