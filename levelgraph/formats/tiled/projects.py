"""Finding the `.tiled-project` of a map, which does not name it."""

import contextlib
import logging
from functools import lru_cache
from pathlib import Path

from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import InputError
from levelgraph.formats.relative_paths import followed
from levelgraph.formats.tiled.classes import Classes

_log = logging.getLogger(__name__)


def classes_for(root: Field, folder: str) -> Classes:
    """Those of the nearest project above the map. A new map may lie elsewhere, so its tilesets lead on."""
    entries = (entry.value for entry in root.get("tilesets", []).elements() if isinstance(entry.value, dict))
    owners = (owner for entry in entries for owner in (entry, *(entry.get("tiles") or ())[:1]))
    paths = (path for owner in owners if (path := owner.get("source") or owner.get("image")))
    starts = (Path(folder), *(followed(path, folder).parent for path in paths))
    for above in dict.fromkeys(each for start in starts for each in (start, *start.parents)):
        if classes := _classes_in(above):
            return classes
    return Classes()


def _classes_in(folder: Path) -> Classes | None:
    with contextlib.suppress(OSError, ValueError):
        for file in sorted(folder.glob("*.tiled-project")):
            # macOS leaves `._name` beside a file on other systems' disks.
            if not file.name.startswith("._") and file.is_file():
                status = file.stat()
                return _read(file, (status.st_mtime_ns, status.st_size))
    return None


@lru_cache(maxsize=16)
def _read(file: Path, stamp: tuple[int, int]) -> Classes:
    """A map is of use without its project, so a damaged one gives a notice, once for all its maps."""
    try:
        return Classes(read_json(file, whole=True).get("propertyTypes", []).elements())
    except InputError as error:
        _log.warning("%s Until then, maps are read without the project's classes.", error)
        return Classes()
