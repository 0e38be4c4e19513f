"""The grammar of places beside Cooper's Sturgeon: python benchmarks/sturgeon.py STURGEON PYTHON [GAME]

STURGEON is a checkout of https://github.com/crowdgames/sturgeon-pub, and PYTHON an interpreter that has its
packages. GAME is a platformer of games.toml that runs from left to right, and by default palm-strips.

Sturgeon gets the maps as solid or empty cells, with its ring patterns, a guaranteed path and its default
solver. It runs with soft counts, which keep the share of solid cells, and without them, which can be quicker.
The grammar makes whole maps, with art and objects. Times are the CPU seconds of a whole command that makes
one map from a saved model, at the game's width and at half.
"""

import resource
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median_low

import numpy as np
from games import maps_of
from processes import children_seconds

import generators
import levelgraph
from levelgraph.model.places import SOLID
from levelgraph.play.places.of_levels import place_of_level

SEEDS, PATIENCE = (1, 2), 60
SETTINGS = "--pattern-hard --reach-start-goal l-r 6 --reach-move platform"


def terrain_text(level: levelgraph.Level, game: levelgraph.Game) -> str:
    """With Sturgeon's marks of start and goal on the second foothold from each end."""
    solid = place_of_level(level, game).terrain >= SOLID
    tiles = np.where(solid, "X", "-")
    footholds = np.argwhere((~solid[:-1] & solid[1:]).T)
    for mark, (x, y) in zip("{}", footholds[[1, -2]], strict=True):
        tiles[y, x] = mark
    return "".join("".join(row) + "\n" for row in tiles)


def timed(python: str, command: str, *paths: object, folder: str | None = None) -> str:
    """A run is stopped after about PATIENCE seconds of CPU time."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE))

    words = [python, *command.split(), *map(str, paths)]
    before = children_seconds()
    status = subprocess.run(words, cwd=folder, stdout=subprocess.DEVNULL, preexec_fn=limit).returncode
    seconds = children_seconds() - before
    if status not in (0, -signal.SIGKILL, -signal.SIGXCPU):
        sys.exit(f"failed: {' '.join(words)}")
    return f"no map after {seconds:.0f} s" if status else f"{seconds:.1f} s"


def main(checkout: str, python: str, game: str = "palm-strips") -> None:
    paths = maps_of(game)
    corpus = levelgraph.load_corpus(paths, game=levelgraph.draft_game(*paths).game)
    full, height = median_low(level.width for level in corpus), median_low(level.height for level in corpus)
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, f"{number}.lvl") for number in range(len(corpus))]
        for file, level in zip(files, corpus, strict=True):
            file.write_text(terrain_text(level, corpus.game))
        tiles, scheme, saved, out = (Path(scratch, name) for name in ("a.tile", "a.scheme", "a.json", "out"))
        timed(python, "input2tile.py --outfile", tiles, "--textfile", *files, folder=checkout)
        learn = "tile2scheme.py --count-divs 1 1 --pattern ring --outfile"
        timed(python, learn, scheme, "--tilefile", tiles, folder=checkout)
        model = generators.GrammarGenerator().fit(corpus)
        model.save(saved)
        model.sample(seed=0)  # Compiles the kernels, if need be.
        for width in (full // 2, full):
            for seed in SEEDS:
                derive = f"-m levelgraph generate --count 1 --size {width}x{height} --seed {seed} -o"
                solve = f"scheme2output.py {SETTINGS} --size {height} {width} --randomize {seed}"
                ours = timed(sys.executable, derive, Path(scratch, "maps"), saved)
                counted, free = (
                    timed(python, solve + counts, "--outfile", out, "--schemefile", scheme, folder=checkout)
                    for counts in (" --count-soft", "")
                )
                theirs = f"Sturgeon {counted} with counts, {free} without"
                print(f"{width} x {height}, seed {seed}: levelgraph {ours}; {theirs}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
