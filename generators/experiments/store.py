"""An experiment's folder: a file for each finished run, and for each learned model."""

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from generators.elites.axes import Axis, parse_axes, parse_bin
from generators.experiments.plan import Condition
from levelgraph.base import limits
from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import subfolder, write_files
from levelgraph.formats.levels import SUFFIX

FORMAT = "levelgraph-run"
VERSION = 1

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FoundMap:
    axes: tuple[Axis, ...]
    iterations: int
    found_at: tuple[int, ...]
    usable: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Run:
    seed: int
    values: Mapping[str, float]
    cpu_seconds: float
    map: FoundMap | None


def run_name(condition: Condition, seed: int) -> str:
    return f"{condition.key}-{seed}"


class Store:
    def __init__(self, folder: Path) -> None:
        self._runs, self._models, self._levels = (
            subfolder(folder, name) for name in ("runs", "models", "levels")
        )

    def model_path(self, condition: Condition) -> Path:
        return self._models / f"{condition.model_key}.model"

    def save(self, condition: Condition, seed: int, record: Mapping[str, Any]) -> Run:
        document = {"format": FORMAT, "version": VERSION, "seed": seed, **record}
        folder = subfolder(self._levels, run_name(condition, seed))
        files: dict[Path, str | bytes] = {
            folder / f"level-{number:03}{SUFFIX}": f"{level}\n"
            for number, level in enumerate(document.pop("levels"), start=1)
        }
        # The record is put in place last: it marks the run as finished.
        write_files(files | {self._path(condition, seed): json.dumps(document) + "\n"})
        return _run(Field(document, ""))

    def load(self, condition: Condition, seed: int) -> Run | None:
        """A finished run. One that is damaged counts as not done."""
        path = self._path(condition, seed)
        if not path.is_file():
            return None
        try:
            root = read_json(path)
            root.require_format(FORMAT, VERSION)
            return _run(root)
        except InputError as error:
            if error.place == "version":
                raise
            _log.warning("%s is damaged, so its run is done again: %s.", path, error.cause)
            return None

    def _path(self, condition: Condition, seed: int) -> Path:
        return self._runs / f"{run_name(condition, seed)}.json"


def _run(root: Field) -> Run:
    values = {
        name: entry.value if type(entry.value) is int else entry.number()
        for name, entry in root.get("values").entries()
    }
    found = _map(root.get("map")) if root.has("map") else None
    return Run(root.get("seed").whole(0), values, root.get("cpu_seconds").number(0), found)


def _map(entry: Field) -> FoundMap:
    axes = parse_axes(entry.get("axes"))
    usable = tuple(parse_bin(at, axes) for at in entry.get("usable").elements())
    found_at = tuple(one.whole(0) for one in entry.get("found_at").elements())
    iterations = entry.get("iterations").whole(0, limits.ITERATIONS.most)
    return FoundMap(axes, iterations, found_at, usable)
