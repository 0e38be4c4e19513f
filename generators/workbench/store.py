"""The folder that holds the work: `work.json`, and a file for each map, named after its contents."""

import contextlib
import hashlib
import json
import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from generators.from_places.storage import maps as entries
from generators.workbench.work import Work
from generators.workbench.work_file import parse_work, work_entries
from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import InputError, RequestError
from levelgraph.base.files import read_bytes, subfolder, write_files
from levelgraph.base.projects import forcing
from levelgraph.model.maps import Layer, Map

_log = logging.getLogger(__name__)

FORMAT, MAP_FORMAT, EDITOR_FORMAT = "levelgraph-work", "levelgraph-work-map", "levelgraph-work-editor"
VERSION = 1


def digest_of(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:20]


class Store:
    """`corpus` has the corpus's names and paths. `game` is a digest of the game file, if one was given."""

    def __init__(self, output: Path, corpus: Sequence[str], game: str) -> None:
        self._folder, self._corpus, self._game = subfolder(output, "work"), corpus, game
        self._file = self._folder / "work.json"
        self._maps: dict[str, Map] = {}
        self._unwritten: dict[Path, str | bytes] = {}
        self._seen = self._on_disk()

    def load(self) -> Work:
        if self._seen is None:
            return Work()
        root = read_json(self._file)
        root.require_format(FORMAT, VERSION)
        if {name.of(str) for name in root.get("corpus").elements()}.isdisjoint(self._corpus):
            raise InputError("this is work on other maps", file=self._file, fix="Give -o another folder.")
        work, game = parse_work(root), root.get("game").of(str)
        if work.corrections and self._game not in ("", game):
            _log.warning("The game file is new or changed, so it counts. Undo brings back your corrections.")
            work = replace(work, corrections=(*work.corrections, {}))
        self._game = self._game or game
        return work

    def put(self, found: Map) -> str:
        """The map's id. It reaches the disk with the first work that has it."""
        editor = self._add(EDITOR_FORMAT, entries.editor_entry(found, self._file))
        entry = entries.blank_entry(found) | {
            "name": found.name,
            "source": found.source,
            "editor": editor,
            "tiles": [[layer.tiles, layer.cells.ravel().tolist()] for layer in found.layers],
            "objects": list(map(entries.object_entry, found.objects)),
        }
        self._maps[name := self._add(MAP_FORMAT, entry)] = found
        return name

    def get(self, name: str) -> Map:
        if name not in self._maps:
            root = self._read(name, MAP_FORMAT)
            editor = entries.parse_editor(self._read(root.get("editor").of(str), EDITOR_FORMAT))
            blank = entries.parse_blank(root, editor)
            tiles = root.get("tiles").elements(len(blank.layers))
            self._maps[name] = replace(
                blank,
                source=root.get("source").of(str),
                layers=tuple(_filled(*pair, blank) for pair in zip(blank.layers, tiles, strict=True)),
                objects=tuple(map(entries.parse_object, root.get("objects").elements())),
            )
        return self._maps[name]

    def require_own(self) -> None:
        if self._on_disk() != self._seen:
            fix = "Stop the other workbench, and start this one again."
            raise RequestError("another program has changed the work", file=self._file, fix=fix)

    def save(self, work: Work, old: Work, files: dict[Path, str | bytes]) -> None:
        """Write the work and some other `files`, all or none, and remove the maps that only `old` had."""
        self.require_own()
        text = _text(FORMAT, {"corpus": self._corpus, "game": self._game} | work_entries(work))
        with forcing():  # The steps know which projects may lose a level, and have refused the others.
            write_files(self._unwritten | files | {self._file: text})
        self._seen = text.encode()
        for name in old.maps - work.maps:
            self._maps.pop(name, None)
            with contextlib.suppress(OSError):
                self._path(name).unlink()

    def drop_unwritten(self) -> None:
        self._unwritten.clear()

    def _add(self, kind: str, entry: dict[str, Any]) -> str:
        text = _text(kind, entry)
        if not (path := self._path(name := digest_of(text))).exists():
            self._unwritten[path] = text
        return name

    def _read(self, name: str, kind: str) -> Field:
        if not re.fullmatch("[0-9a-f]+", name) or digest_of(read_bytes(self._path(name))) != name:
            fix = "Restore the folder, or give -o another."
            raise InputError(f"the stored map {name} is damaged", file=self._folder, fix=fix)
        root = read_json(self._path(name))
        root.require_format(kind, VERSION)
        return root

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.json"

    def _on_disk(self) -> bytes | None:
        return read_bytes(self._file) if self._file.exists() else None


def _text(kind: str, entry: dict[str, Any]) -> str:
    return json.dumps({"format": kind, "version": VERSION} | entry, separators=(",", ":")) + "\n"


def _filled(layer: Layer, entry: Field, blank: Map) -> Layer:
    tiles, cells = (each.value for each in entry.elements(2))
    shape = (blank.height, blank.width) if cells else (0, 0)
    return replace(layer, tiles=tuple(tiles), cells=np.array(cells, np.int32).reshape(shape))
