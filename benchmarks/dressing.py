"""Dress the mirror images of real maps' terrain: python benchmarks/dressing.py GAMES JUDGE [NAME...]

GAMES and JUDGE are as in places.py. Up to ten maps of each Tiled game are mirrored, as sketches.
"""

import json
import subprocess
import sys
import tempfile

from games import games_in, maps_of

import generators
import levelgraph
from levelgraph.play.places.of_levels import place_of_level

MOST = 10


def main(folder: str, judge: str, *names: str) -> None:
    for game in games_in(folder, list(names)):
        if maps_of(game)[0].suffix != ".tmx":
            continue
        corpus = levelgraph.load_corpus(*maps_of(game), game=game / "roles.toml")
        model = generators.GrammarGenerator().fit(corpus)
        sketches = [levelgraph.Level(row[::-1] for row in level.rows) for level in corpus.levels[:MOST]]
        levels = [generators.dress(model, sketch, seed=1) for sketch in sketches]
        changed = sum(
            (
                place_of_level(new, corpus.game).terrain != place_of_level(old, corpus.game).terrain[:, ::-1]
            ).sum()
            for new, old in zip(levels, corpus.levels, strict=False)
        )
        with tempfile.TemporaryDirectory() as scratch:
            levelgraph.write_levels(levels, scratch, corpus.game)
            figures = json.loads(subprocess.check_output([sys.executable, judge, game, scratch]))
        shown = f"seams {figures['seams']}, ghosts {figures['ghosts']}"
        print(f"{game.name}: {shown}, {changed} cells of other terrain", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
