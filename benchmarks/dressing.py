"""Dress the mirror images of real maps' terrain: python benchmarks/dressing.py [GAME...]

Up to five maps of each Tiled game in games.toml are mirrored, as sketches. See map_measures.py for seams.
"""

import sys
from tempfile import TemporaryDirectory

from games import GAMES, maps_of
from map_measures import Survey, of_new

import generators
import levelgraph

MOST = 5


def main(*names: str) -> None:
    for name in names or [name for name, game in GAMES.items() if game["maps"][0].endswith(".tmx")]:
        paths = maps_of(name)
        corpus = levelgraph.load_corpus(paths, game=levelgraph.draft_game(*paths).game)
        model = generators.GrammarGenerator().fit(corpus)
        sketches = [levelgraph.Level(row[::-1] for row in level.rows) for level in corpus.levels[:MOST]]
        levels = [generators.dress(model, sketch, seed=1) for sketch in sketches]
        with TemporaryDirectory() as scratch:
            levelgraph.write_levels(levels, scratch, corpus.game)
            new = [Survey(level, corpus.game) for level in levelgraph.load_corpus(scratch, game=corpus.game)]
        real = [Survey(level, corpus.game) for level in corpus]
        changed = sum(
            (one.terrain != old.terrain[:, ::-1]).sum() for one, old in zip(new, real[:MOST], strict=True)
        )
        print(f"{name}: seams {of_new(new, real)['seams']:.3f}, {changed} cells of other terrain", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
