"""Time a grammar of places by size: python benchmarks/places_speed.py [GAME [STURGEON PYTHON]]

GAME is a folder as in games.py; by default the bundled cliffs stand in. STURGEON is a checkout of
crowdgames/sturgeon-pub, and PYTHON an interpreter that has its packages. It gets the same maps as solid or
empty cells, with its ring patterns, soft counts and a guaranteed path. Times are CPU seconds a map.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from games import maps_of

import generators
import levelgraph
from levelgraph.model.places import SOLID
from levelgraph.play.places.of_levels import place_of_level

SIZES = {(64, 16): 20, (128, 32): 4, (300, 100): 2}
"""With how many maps of each."""
PATIENCE = 60
SETTINGS = "--size 16 64 --pattern-hard --count-soft --reach-start-goal l-r 6 --reach-move platform"


def terrain_text(level: levelgraph.Level, game: levelgraph.Game) -> str:
    """With Sturgeon's marks of start and goal on the second foothold from each end."""
    solid = place_of_level(level, game).terrain >= SOLID
    tiles = np.where(solid, "X", "-")
    footholds = np.argwhere((~solid[:-1] & solid[1:]).T)
    for mark, (x, y) in zip("{}", footholds[[1, -2]], strict=True):
        tiles[y, x] = mark
    return "".join("".join(row) + "\n" for row in tiles)


def sturgeon(corpus: levelgraph.Corpus, checkout: str, python: str, seed: int) -> str:
    def run(command: str, *paths: object) -> None:
        words = [python, *command.split(), *map(str, paths)]
        subprocess.run(words, cwd=checkout, check=True, timeout=PATIENCE, stdout=subprocess.DEVNULL)

    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, f"{number}.lvl") for number in range(len(corpus))]
        for file, level in zip(files, corpus, strict=True):
            file.write_text(terrain_text(level, corpus.game))
        tiles, scheme, out = (Path(scratch, name) for name in ("all.tile", "all.scheme", "out"))
        run("input2tile.py --outfile", tiles, "--textfile", *files)
        run("tile2scheme.py --count-divs 1 1 --pattern ring --outfile", scheme, "--tilefile", tiles)
        before = os.times().children_user
        try:
            run(f"scheme2output.py {SETTINGS} --randomize {seed} --outfile", out, "--schemefile", scheme)
        except subprocess.TimeoutExpired:
            return f"no map after {os.times().children_user - before:.1f} s"
        return f"{os.times().children_user - before:.1f} s"


def main(game: str = "", checkout: str = "", python: str = sys.executable) -> None:
    sources, roles = (maps_of(Path(game)), Path(game, "roles.toml")) if game else (["cliffs"], None)
    corpus = levelgraph.load_corpus(*sources, game=roles)
    model = generators.GrammarGenerator().fit(corpus)
    model.sample(seed=0)
    for (width, height), count in SIZES.items():
        start = time.process_time()
        batch = model.sample(count, size=(width, height), seed=1)
        seconds = (time.process_time() - start) / len(batch)
        print(
            f"{width} x {height}: {seconds:.2f} s, {1e6 * seconds / width / height:.0f} µs a cell", flush=True
        )
    for seed in (1, 2) if checkout else ():
        print(f"Sturgeon, 64 x 16, seed {seed}: {sturgeon(corpus, checkout, python, seed)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
