"""What a worker does. Plain data comes in and goes out, so it needs no disk but for a place's maps."""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any, cast

from generators.base.generator import Generator
from generators.elites.search import search_elites
from generators.experiments.learners import learner
from generators.models.grammars import GrammarGenerator, grammar_text
from generators.models.loading import load_model
from levelgraph.api.corpora import load_corpus
from levelgraph.api.inputs import gather
from levelgraph.base.documents import Field
from levelgraph.base.errors import LevelgraphError, RequestError
from levelgraph.formats.game_file import parse_game
from levelgraph.metrics.registry import find_metric, measure_levels
from levelgraph.metrics.style import Style
from levelgraph.model.corpus import Corpus
from levelgraph.model.level import Level
from levelgraph.segments import blend

RELEASE = version("levelgraph")
_USUAL_COUNT = 10


def attempt(release: str, job: Callable[..., Any], *arguments: Any) -> tuple[Any, str | None]:
    """The job's result, or else why it failed. The job gets a scratch file for its model."""
    try:
        if release != RELEASE:
            raise RequestError(f"a worker has levelgraph {RELEASE}", fix=f"Install {release} there.")
        with TemporaryDirectory() as scratch:
            return job(Path(scratch, "model"), *arguments), None
    except LevelgraphError as error:
        return None, f"{error.cause}. {error.fix}".rstrip()
    except Exception as error:
        return None, f"{type(error).__name__}: {error}"


def learn(scratch: Path, corpus: str, recipe: Mapping[str, Any]) -> bytes:
    options = dict(recipe)
    model = learner(options.pop("generator"))(**options).fit(_unpacked(corpus))
    if isinstance(model, GrammarGenerator) and model.game.roles is not None:
        return grammar_text(model).encode()  # No path to the maps may lead from the scratch file.
    model.save(scratch)
    return scratch.read_bytes()


def run(scratch: Path, order: Mapping[str, Any], model: bytes | None, seed: int) -> dict[str, Any]:
    """One run. Its model is loaded afresh, so that no run depends on those before it."""
    start, corpus, settings = time.thread_time(), _unpacked(order["corpus"]), order["settings"]
    if model is not None:
        scratch.write_bytes(model)
    record: dict[str, Any] = {}
    if order["algorithm"]:
        path = None if model is None else scratch
        found = search_elites(corpus, order["algorithm"], model=path, seed=seed, workers=1, **settings)
        levels, values = found.levels, found.summary()
        del values["seed"], values["search_seconds"]
        record["map"] = {
            "axes": list(map(asdict, found.axes)),
            "iterations": found.iterations,
            "found_at": list(found.found_at),
            "usable": [list(elite.bin) for elite in found.elites if elite.usable],
        }
    else:
        generator = cast(Generator, load_model(scratch))
        levels = batch = generator.sample(seed=seed, corpus=corpus, **{"count": _USUAL_COUNT, **settings})
        values = {"levels": len(batch), "distinct_levels": len(set(batch)), "attempts": batch.attempts}
    if levels and order["metrics"]:
        metrics = {name: find_metric(name) for name in order["metrics"]}
        corpus = corpus if corpus.game.roles is None else gather(corpus, None)
        style = Style(corpus, settings.get("n", corpus.game.search.n))
        rows = measure_levels(Corpus(tuple(levels), corpus.game), metrics, style)
        values |= {name: fmean(row[name] for row in rows) for name in metrics}
    kept = list(map(str, levels)) if order["keep_levels"] else []
    return {**record, "values": values, "levels": kept, "cpu_seconds": round(time.thread_time() - start, 3)}


@lru_cache(maxsize=16)
def _unpacked(corpus: str) -> Corpus:
    document = json.loads(corpus)
    if "blend" in document:
        return blend(_unpacked(json.dumps(part)) for part in document["blend"])
    game = parse_game(Field(document["game"], ""))
    if "maps" in document:
        return load_corpus(*document["maps"], game=game)
    if game.editor:
        # A model is saved to a scratch file, from which no path to the maps may lead.
        game = replace(game, editor=replace(game.editor, folder=""))
    return Corpus(tuple(map(Level, document["levels"])), game)
