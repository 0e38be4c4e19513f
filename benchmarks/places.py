"""New maps for the real games of games.toml, with nothing given but their maps.

Each game's roles are drafted, as by `game init`. New maps are written, read back, and measured as
map_measures.py says. Brackets hold the real maps' figure, each against the others. Times are CPU seconds.
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from games import GAMES, maps_of
from map_measures import Survey, of_new, of_real

import generators
import levelgraph

FORMATS = {"won": ".2f", "whole": ".2f", "route": ".0f", "copied": ".2f", "borrowed": ".2f", "seams": ".3f"}


def row(name: str, count: int, seed: int, folder: Path) -> str:
    paths, start = maps_of(name), time.process_time()
    corpus = levelgraph.load_corpus(paths, game=levelgraph.draft_game(*paths).game)
    model = generators.GrammarGenerator().fit(corpus)
    learned = time.process_time()
    batch = model.sample(count, seed=seed)
    seconds = f"{learned - start:.1f}", f"{(time.process_time() - learned) / len(batch):.2f}"
    levelgraph.write_levels(batch, folder, model.game)
    written = levelgraph.load_corpus(folder, game=corpus.game)
    real = [Survey(level, corpus.game) for level in corpus]
    both = of_new([Survey(level, corpus.game) for level in written], real), of_real(real)
    cells = [f"{len(written)} ({len(corpus)})"]
    for measure, shape in FORMATS.items():
        new, old = (format(each[measure], shape) if measure in each else "none" for each in both)
        cells.append(f"{new} ({old})")
    return " | ".join((f"`{name}`", *cells, *seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", nargs="*", help="by default, all")
    parser.add_argument("--count", type=int, default=20, help="new maps for each game")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep them")
    arguments = parser.parse_args()
    if arguments.keep and arguments.keep.exists():
        parser.error(f"{arguments.keep} exists, and maps that are in it would be measured too")
    generators.GrammarGenerator().fit("cliffs").sample(seed=0)  # Loads the kernels.
    print(f"| Game | maps | {' | '.join(FORMATS)} | s to draft and learn | s a map |")
    with TemporaryDirectory() as scratch:
        for name in arguments.games or GAMES:
            folder = Path(arguments.keep or scratch, name)
            print(f"| {row(name, arguments.count, arguments.seed, folder)} |", flush=True)


if __name__ == "__main__":
    main()
