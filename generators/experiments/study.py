"""The experiment file. Every name in it is checked here, before any corpus is read."""

import itertools
import math
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from generators.elites.algorithms import ALGORITHMS, choose_extras
from generators.experiments.learners import LEARNERS, options_of
from levelgraph.base import limits
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field, read_toml
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike
from levelgraph.metrics.registry import find_metric

FORMAT = "levelgraph-experiment"
VERSION = 1
_SHIPPED = DATA / "experiments"


@dataclass(frozen=True)
class Method:
    """A search or a generator, at one point of its grid."""

    name: str
    entry: Field
    corpora: tuple[str, ...]
    algorithm: str | None
    """None for a generator."""
    settings: Mapping[str, Any]
    """Arguments of `search_elites` or of `Generator.sample`."""
    model: Path | Mapping[str, Any] | None
    """A file, or the `generator` to learn and its options."""
    point: Mapping[str, Any]
    """The values that came from the grid."""


@dataclass(frozen=True)
class Study:
    folder: Path
    """Where its relative paths start."""
    corpora: Mapping[str, Field]
    methods: tuple[Method, ...]
    metrics: tuple[str, ...]
    seeds: tuple[int, ...]
    keep_levels: bool


def shipped_names() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.toml"))


def read_study(source: PathLike) -> Study:
    """Read a file, or a shipped experiment by its name."""
    path = _find(source)
    root = read_toml(path)
    keys = ("format", "version", "seeds", "metrics", "keep_levels", "corpora", "searches", "generators")
    if root.has("format"):
        root.require_format(FORMAT, VERSION)
    if not root.allow(*keys).has("format"):
        root.fail("'format' is missing", f'Start the file with format = "{FORMAT}" and version = {VERSION}.')
    corpora = {
        name: entry.allow("levels", "game", "blend") for name, entry in root.get("corpora", {}).entries()
    }
    methods = [
        method
        for key, searching in (("searches", True), ("generators", False))
        for name, entry in root.get(key, {}).entries()
        for method in _methods(name, entry, searching, corpora, path.parent)
    ]
    if not corpora or not methods:
        fix = "Add a [corpora.NAME] table, and a [searches.NAME] or [generators.NAME] table."
        root.fail("there is nothing to run", fix)
    for name, entry in root.get("generators", {}).entries():
        if root.get("searches", {}).has(name):
            entry.fail("a search has this name too", "Rename one of them.")
    metrics = tuple(dict.fromkeys(_metrics(root.get("metrics", []))))
    seeds, keep_levels = _seeds(root.get("seeds", 1)), root.get("keep_levels", False).of(bool)
    return Study(path.parent, corpora, tuple(methods), metrics, seeds, keep_levels)


@contextmanager
def blaming(entry: Field) -> Iterator[None]:
    """Give an error that has no file of its own the place of this entry."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        entry.fail(error.cause, error.fix)


def _find(source: PathLike) -> Path:
    word = os.fspath(source)
    # An output folder often has the experiment's name, so only a file wins over that.
    if os.path.isfile(word) or not re.fullmatch(r"[\w-]+", word):  # noqa: PTH113  It never raises.
        return Path(word)
    if word not in shipped_names():
        raise InputError(f"there is no file or experiment named {word!r}", fix=suggest(word, shipped_names()))
    return _SHIPPED / f"{word}.toml"


def _seeds(entry: Field) -> tuple[int, ...]:
    if not isinstance(entry.value, list):
        return tuple(range(entry.whole(1, limits.RUNS.most)))
    return tuple(seed.whole(0) for seed in _choices(entry))


def _choices(entry: Field) -> list[Field]:
    choices = entry.elements()
    if not choices:
        entry.fail("the list is empty", "Give at least one value.")
    for number, choice in enumerate(choices):
        if entry.value.index(choice.value) < number:
            choice.fail("this value is in the list twice", "Give it once.")
    return choices


def _metrics(entry: Field) -> list[str]:
    for name in entry.elements():
        with blaming(name):
            find_metric(name.of(str))
    return list(entry.value)


def _ranges(entry: Field) -> dict[str, list[float]]:
    return {name: [end.number() for end in span.elements(2)] for name, span in entry.entries()}


_Readers = Mapping[str, Callable[[Field], Any]]
_SEARCH_SETTINGS: _Readers = {
    "iterations": lambda entry: entry.whole(0),
    "behaviours": _metrics,
    "ranges": _ranges,
    "bins": lambda entry: entry.whole(1),
    "n": lambda entry: entry.whole(2),
    "length": lambda entry: entry.whole(2),
    "extras": lambda entry: [name.of(str) for name in entry.elements()],
}
_SAMPLE_SETTINGS: _Readers = {
    "count": lambda entry: entry.whole(1),
    "length": lambda entry: entry.whole(1),
    "checked": lambda entry: entry.of(bool),
    "require": lambda entry: [clause.of(str) for clause in entry.elements()],
}


def _methods(
    name: str, entry: Field, searching: bool, corpora: Mapping[str, Field], folder: Path
) -> Iterator[Method]:
    grid = entry.get("grid", {})
    algorithm = generator = None
    if searching:
        algorithm = _kind(entry, "algorithm", name, ALGORITHMS)
        readers, keys = _SEARCH_SETTINGS, [*_SEARCH_SETTINGS, "model"]
    elif entry.has("model") or grid.has("model"):
        readers, keys = _SAMPLE_SETTINGS, [*_SAMPLE_SETTINGS, "model"]
    else:
        generator = _kind(entry, "generator", name, LEARNERS)
        readers, keys = _SAMPLE_SETTINGS, [*_SAMPLE_SETTINGS, *options_of(generator)]
    entry.allow(*keys, "grid", "corpora", "algorithm" if searching else "generator" if generator else "model")
    used = tuple(one.one_of(corpora) for one in _choices(entry.get("corpora", list(corpora))))
    varied = {key: _choices(values) for key, values in grid.allow(*keys).entries()}
    for key in filter(entry.has, varied):
        entry.get(key).fail("this is in the grid too", "Give it in one place.")
    limits.RUNS.require(math.prod(map(len, varied.values())), grid.file, grid.place)
    for values in itertools.product(*varied.values()):
        point = dict(zip(varied, values, strict=True))
        given = dict(entry.entries()) | point
        settings = {key: read(given[key]) for key, read in readers.items() if key in given}
        if algorithm and "extras" in given:
            with blaming(given["extras"]):
                choose_extras(ALGORITHMS[algorithm], algorithm, settings["extras"])
        model: Path | Mapping[str, Any] | None = None
        if generator:
            model = _recipe(generator, given)
        elif "model" in given:
            model = _model(given["model"], folder)
        yield Method(name, entry, used, algorithm, settings, model, {key: given[key].value for key in point})


def _kind(entry: Field, key: str, name: str, known: Mapping[str, object]) -> str:
    """The algorithm or generator of a table, which is the table's name unless it says otherwise."""
    if not entry.has(key) and name not in known:
        for other, _ in entry.entries():
            if suggest(other, [key]).endswith("?"):
                entry.fail(f"unknown key {other!r}", suggest(other, [key]))
    kind = entry.get(key, name).of(str)
    if kind not in known:
        entry.fail(f"there is no {key} named {kind!r}", suggest(kind, known))
    return kind


def _model(entry: Field, folder: Path) -> Path | Mapping[str, Any]:
    if not isinstance(entry.value, dict):
        return folder / entry.of(str)
    if not entry.has("generator"):
        entry.allow("generator")
    generator = entry.get("generator").one_of(LEARNERS)
    return _recipe(generator, dict(entry.allow("generator", *options_of(generator)).entries()))


def _recipe(generator: str, given: Mapping[str, Field]) -> dict[str, Any]:
    options = options_of(generator)
    chosen = {key: _option(given[key], kind) for key, kind in options.items() if key in given}
    return {"generator": generator, **({"seed": 0} if "seed" in options else {}), **chosen}


def _option(entry: Field, annotation: Any) -> Any:
    kinds = {annotation, *get_args(annotation)} - {type(None)}
    if float in kinds:
        return entry.number()
    if int in kinds:
        return entry.whole()
    return entry.of(bool) if bool in kinds else entry.of(str) if annotation is str else entry.value
