"""From a study to its conditions, with all that they read, checked against each corpus's game."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from generators.base.generator import Generator
from generators.base.requirements import Requirements
from generators.elites.algorithms import choose_algorithm
from generators.elites.axes import choose_axes
from generators.experiments.study import Method, Study, blaming
from generators.models.loading import load_model
from levelgraph.api.corpora import load_corpus
from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike, read_bytes
from levelgraph.formats.game_finding import built_in_names
from levelgraph.formats.strip_games import file_of, full_source
from levelgraph.metrics.registry import find_metric
from levelgraph.model.corpus import Corpus, as_strips
from levelgraph.segments import Blend, blend
from levelgraph.sources.catalogue import corpus_files, corpus_names, named_corpus


@dataclass(frozen=True)
class Condition:
    """One method on one corpus. It has a run for each seed."""

    corpus: str
    method: Method
    order: Mapping[str, Any]
    """What a worker is told, as plain data."""
    key: str
    """A digest of all that decides a run but its seed. Names and paths are no part of it."""
    model_key: str | None
    model_file: bytes | None

    @property
    def label(self) -> str:
        point = (f"{key} = {spelt(value)}" for key, value in self.method.point.items())
        return ", ".join((self.method.name, *point))


def spelt(value: Any) -> str:
    """A setting in a few words."""
    if isinstance(value, dict):
        return " ".join(f"{key}: {spelt(item)}" for key, item in value.items())
    return " + ".join(map(spelt, value)) if isinstance(value, list) else str(value)


def plan(study: Study, only: Sequence[str], data: PathLike | None) -> list[Condition]:
    """The conditions of the corpora and methods in `only`. If it names none of a kind, all of those count."""
    names = [*study.corpora, *dict.fromkeys(method.name for method in study.methods)]
    for name in only:
        if name not in names:
            cause = f"the experiment has no corpus, search or generator named {name!r}"
            raise InputError(cause, fix=suggest(name, names))
    if data is not None and not os.path.isdir(data):  # noqa: PTH112  It never raises.
        raise InputError("there is no such folder", file=data, fix="Name the folder that holds the corpora.")
    methods = [method for method in study.methods if method.name in only] or study.methods
    conditions = []
    for name in [name for name in study.corpora if name in only] or study.corpora:
        if users := [method for method in methods if name in method.corpora]:
            with blaming(entry := study.corpora[name]):
                corpus = (
                    _blend(entry, study, data)
                    if entry.has("blend")
                    else _load(name, entry, study.folder, data)
                )
                _require_measurable(study.metrics, corpus)
            for method in users:
                with blaming(method.entry):
                    taken = corpus if corpus.game.roles and _takes_places(method) else as_strips(corpus)
                conditions.append(_condition(name, taken, method, study))
    if not conditions:
        raise InputError(f"no run has {' and '.join(only)}", fix="Choose another part of the experiment.")
    return conditions


def _takes_places(method: Method) -> bool:
    if method.algorithm or method.model is None:
        return False
    if isinstance(method.model, Path):
        model = load_model(method.model)
        return isinstance(model, Generator) and model.game.roles is not None
    return bool(method.model["generator"] == "grammar" and method.model.get("kind") != "strips")


def _blend(entry: Field, study: Study, data: PathLike | None) -> Corpus:
    plain = [name for name, other in study.corpora.items() if not other.has("blend")]
    names = [part.one_of(plain) for part in entry.allow("blend").get("blend").elements()]
    return blend(as_strips(_load(name, study.corpora[name], study.folder, data)) for name in names)


def _packed(corpus: Corpus) -> dict[str, Any]:
    if isinstance(corpus, Blend):
        return {"blend": list(map(_packed, corpus.sources))}
    packed = {"game": corpus.game.definition, "levels": [level.rows for level in corpus]}
    if all(level.map for level in corpus):
        # Rows are only a sketch, so a worker reads the maps. Their digests make an edit start new runs.
        sources = [full_source(level.source) for level in corpus]
        digests = [
            hashlib.sha256(read_bytes(file)).hexdigest() for file in dict.fromkeys(map(file_of, sources))
        ]
        return packed | {"maps": sources, "digests": digests}
    return packed


def _load(name: str, entry: Field, folder: Path, data: PathLike | None) -> Corpus:
    game: PathLike | None = None
    if entry.has("game"):
        game = entry.get("game").of(str)
        if game not in built_in_names() and (Path(game).suffix or os.path.lexists(folder / game)):
            game = folder / game
    levels = entry.get("levels", name)
    sources: list[Path] = []
    for source in levels.elements() if isinstance(levels.value, list) else [levels]:
        word = source.of(str)
        places = [Path(start, word) for start in (data, folder) if start is not None]
        found = [path for path in places if os.path.lexists(path)][:1]
        if word in corpus_names():
            game = game or named_corpus(word).game
            if not found and named_corpus(word).lacking():
                fix = f"Run `levelgraph corpus fetch {word}`, or give --data a folder that holds {word}."
                source.fail(f"the corpus {word} is not here", fix)
            found = found or corpus_files(word)
        if not found:
            source.fail(f"there is no file, folder or corpus named {word!r}", suggest(word, corpus_names()))
        sources += found
    return load_corpus(*sources, game=game)


def _require_measurable(names: Sequence[str], corpus: Corpus) -> None:
    for name in names:
        if reason := find_metric(name).obstacle(corpus.game):
            cause = f"{name} cannot be measured: the game {corpus.game.name} {reason}"
            raise InputError(cause, fix="Choose another metric.")


def _condition(name: str, corpus: Corpus, method: Method, study: Study) -> Condition:
    with blaming(method.entry):
        if method.algorithm:
            _check_search(method.algorithm, method, corpus)
        elif corpus.game.roles is None and (clauses := method.settings.get("require")):
            Requirements(clauses, corpus.game, corpus)
    levels = json.dumps(_packed(corpus))
    model_key = model_file = None
    if isinstance(method.model, Path):
        model_file = _read_model(method.model, method, corpus)
        model_key = hashlib.sha256(model_file).hexdigest()
    elif method.model is not None:
        model_key = _digest([levels, method.model])
    order = {
        "corpus": levels,
        "algorithm": method.algorithm,
        "settings": method.settings,
        "metrics": list(study.metrics),
        "keep_levels": study.keep_levels,
    }
    return Condition(name, method, order, _digest([order, model_key]), model_key, model_file)


def _check_search(name: str, method: Method, corpus: Corpus) -> None:
    settings = method.settings
    algorithm = choose_algorithm(name, settings.get("length"), method.model)
    asked = settings.get("behaviours"), settings.get("ranges", {}), settings.get("bins")
    usual = algorithm.usual_map(corpus if algorithm.on_segments else corpus.aligned())
    metrics = choose_axes(corpus.game, *asked, usual).values()
    _require_measurable([f"{metric.set}.{metric.name}" for metric in metrics], corpus)


def _read_model(path: Path, method: Method, corpus: Corpus) -> bytes:
    if not method.algorithm:
        model = load_model(path)
        if not isinstance(model, Generator) or list(model.game.tiles) != list(corpus.game.tiles):
            fix = "Name another model, or say which `corpora` this one is for."
            raise InputError(f"this model makes no {corpus.game.name} levels", file=path, fix=fix)
    return read_bytes(path)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
