"""Reshape each stored format, and use the result as far as its kernels.

The arguments are a scratch folder, the number of seeds, and any names to keep to:

    NUMBA_BOUNDSCHECK=1 python tests/support/fuzzing.py FOLDER 1000 [NAME...]
"""

import contextlib
import gzip
import logging
import random
import shutil
import sys
from functools import partial
from pathlib import Path

from mutating import reshaped
from using import USES, lay_out

import generators
import levelgraph
from generators.workbench.bench import Bench
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field


def _each(*jobs):
    """A request that cannot be met does not spare the others."""
    for job in jobs:
        with contextlib.suppress(levelgraph.RequestError):
            job()


def _places(path, out, level):
    model = generators.load_model(path)
    known = levelgraph.read_level(path.parent / level, model.game)
    _each(
        lambda: levelgraph.write_levels(model.sample(seed=1, checked=False), out, model.game),
        lambda: model.sample(size=(9, 6), seed=1),
        lambda: generators.rederive(model, generators.explain(model, known)),
        lambda: model.infill(known, boxes=[(3, 1, 6, 4)], seed=1, checked=False),
        lambda: generators.dress(model, ["S....G", "##..##", "######", "######"], seed=1),
    )


def _strips(path, out):
    model = generators.load_model(path)
    _each(
        lambda: model.sample(length=40, seed=1),
        lambda: model.sample(length=1, seed=1, checked=False),
        lambda: model.infill(path.with_name("level.txt"), (20, 30), seed=1),
    )


def _derivation(path, out):
    model = generators.load_model(path.with_name("grammar.json"))
    level = generators.rederive(model, path)
    levelgraph.check(level, model.game)
    levelgraph.write_levels([level], out, model.game)


def _game(path, out, level, learner):
    corpus = levelgraph.load_corpus(path.parent / level, game=path)
    levelgraph.check(corpus.levels[0], corpus.game)
    levelgraph.level_graph(corpus.levels[0], corpus.game)
    levelgraph.measure(corpus.levels, corpus.game)
    learner().fit(corpus).sample(seed=1, checked=False)


def _search(path, out, algorithm, model=None, **settings):
    fixtures = path.parents[1]
    corpus = levelgraph.load_corpus(fixtures / "level.txt", game="mario")
    settings |= {"model": fixtures / model} if model else {}
    generators.search_elites(corpus, algorithm, resume=generators.Elites.load(path), seed=1, **settings)


def _work(path, out):
    with contextlib.chdir(path.parents[2]):
        folder = shutil.copytree("workbench", "sitting", dirs_exist_ok=True)
        bench = Bench(["tiled/east.tmx", "tiled/west.tmx"], "tiled/game.toml", Path(folder), 1)
        asked = Field({"design": "east", "box": [5, 1, 6, 4], "name": "new", "confirmed": True}, "")
        _each(*(partial(bench.perform, name, asked) for name in ("look", "redo", "reroll", "unlock", "save")))


_playmapper = partial(_search, algorithm="playmapper", iterations=64, ranges={"size": (10, 40)})
_NGRAMS = partial(generators.NgramGenerator, 2)
_OF_STRIPS = "grammar-of-levels.json", "grammar-of-priors.json", "ngram.json"
STORED = {
    **{
        name: use for name, use in USES.items() if name.endswith((".json", ".toml")) and name != "subdue.json"
    },
    **dict.fromkeys((*_OF_STRIPS, "lstm.model", "lstm-of-characters.model", "vae.model"), _strips),
    **dict.fromkeys(("grammar-of-places.json", "grammar-of-plans.json"), partial(_places, level="place.txt")),
    "plans/grammar.json": partial(_places, level="east.tmx"),
    "c780656/tiled/grammar.json": partial(_places, level="east.tmx"),
    "c780656/ldtk/grammar.json": partial(_places, level="vaults.ldtk#North"),
    **dict.fromkeys(("c780656/tiled/derivation.json", "c780656/ldtk/derivation.json"), _derivation),
    "c780656/tiled/game.toml": partial(_game, level="east.tmx", learner=generators.GrammarGenerator),
    "game.toml": partial(_game, level="level.txt", learner=_NGRAMS),
    "dungeongrams.toml": partial(_game, level="01-first-steps.txt", learner=_NGRAMS),
    "c780656/workbench/work/work.json": _work,
    "interrupted/gram-elites.json": partial(
        _search, algorithm="gram-elites", iterations=600, n=2, length=8, bins=8
    ),
    "interrupted/playmapper-tiles.json": _playmapper,
    "interrupted/playmapper-grammar.json": partial(_playmapper, model="grammar-of-levels.json"),
    "interrupted/vae-cma-mae.json": partial(
        _search, algorithm="vae-cma-mae", model="vae.model", behaviours=["density"], iterations=1500
    ),
}


def lay_out_stored(folder):
    lay_out(folder)
    shutil.copy(DATA / "games/dungeongrams.toml", folder)
    shutil.copy(DATA / "levels/crypts/01-first-steps.txt", folder)
    packed = folder / "interrupted/vae-cma-mae.json.gz"
    packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))


def is_usable(folder, name, data):
    """Whether the file works with this content. Any error but the package's own escapes."""
    path, old = folder / name, (folder / name).read_bytes()
    path.write_bytes(data)
    try:
        STORED[name](path, folder / "out")
    except levelgraph.LevelgraphError as error:
        # Some readers turn any IndexError into a message, but without the checks this one would be a crash.
        if str(error.__context__) == "index is out of bounds":
            raise error.__context__ from None
        return False
    finally:
        path.write_bytes(old)
        shutil.rmtree(folder / "out", ignore_errors=True)
    return True


def main(folder, rounds, *names):
    logging.disable()
    lay_out_stored(folder := Path(folder).resolve())
    for name in names or STORED:
        data = (folder / name).read_bytes()
        assert is_usable(folder, name, data), name
        for seed in range(int(rounds)):
            print(name, seed, end=" ", flush=True)  # Before a crash can prevent it.
            print("used" if is_usable(folder, name, reshaped(data, random.Random(seed))) else "refused")


if __name__ == "__main__":
    main(*sys.argv[1:])
