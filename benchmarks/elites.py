"""The CPU time of whole Gram-Elites searches: python benchmarks/elites.py [--peer PEER] [GAME...]

PEER is a checkout of bi3mer/GramElites with its submodule. It runs one whole search of each game, which takes
minutes: under pypy3 for the platformers, and under this Python for the dungeon, where that is faster.

Both sides count the corpus's n-grams and search on one core, with the same number of iterations. Ours is
the median of five searches before the peer's and five after it, without imports and compiling. The whole
command, which also starts Python and draws pictures, is timed too.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from data import fetched
from start_up import cpu_seconds

import generators
import levelgraph
from generators.elites.segments import NgramOperators


class Study(NamedTuple):
    corpus: str
    iterations: int
    python: str
    config: str


STUDIES = {
    "mario": Study("mario-overworld", 50_000, "pypy3", "Mario"),
    "icarus-paper": Study("icarus", 50_000, "pypy3", "Icarus"),
    # The peer would need hours for 50,000.
    "dungeongrams": Study("dungeongrams", 2_000, sys.executable, "DungeonGram"),
}


def our_seconds(corpus: levelgraph.Corpus, iterations: int, plays_all: bool) -> list[float]:
    times = []
    with mock.patch.object(NgramOperators, "listens", plays_all):
        for seed in range(5):
            start = time.process_time()
            found = generators.search_elites(corpus, iterations=iterations, seed=seed, workers=1)
            times.append(time.process_time() - start)
            assert (found.played == found.evaluations) == plays_all
    return times


def peer_seconds(peer: str, study: Study, game: levelgraph.Game) -> float:
    search, driver = game.search, Path(__file__).resolve().with_name("elites_peer.py")
    ranges = [bound for span in search.behaviours.values() for bound in span]
    words = (study.python, "-B", driver, study.config, study.iterations, search.n, search.bins, *ranges)
    output = subprocess.run(list(map(str, words)), cwd=peer, stdout=subprocess.PIPE, text=True, check=True)
    seconds, evaluations, usable = output.stdout.split()[-3:]
    print(
        f"{game.name:14}{'peer':20}{float(seconds):8.2f} s, {evaluations} evaluations, {usable} usable bins"
    )
    return float(seconds)


def command_seconds(study: Study, game: str) -> float:
    words = ["elites", study.corpus, "--game", game, "--iterations", str(study.iterations), "--jobs", "1"]
    command = ["-m", "levelgraph", *words, "--seed", "0", "-o", "elites"]
    with tempfile.TemporaryDirectory() as kernels:
        return statistics.median([cpu_seconds([command], Path(kernels)) for _ in range(4)][1:])


def report(game: str, peer: str | None) -> None:
    study = STUDIES[game]
    corpus = levelgraph.load_corpus(fetched(study.corpus), game=game)
    generators.search_elites(corpus, iterations=1)
    ways = {"every child played": True, "as shipped": False}
    before = {way: our_seconds(corpus, study.iterations, plays_all) for way, plays_all in ways.items()}
    theirs = peer_seconds(peer, study, corpus.game) if peer else None
    ours = {
        way: statistics.median(before[way] + our_seconds(corpus, study.iterations, plays_all))
        for way, plays_all in ways.items()
    }
    for way, seconds in (ours | {"whole command": command_seconds(study, game)}).items():
        ratio = f", {theirs / seconds:.0f} times as fast" if theirs else ""
        print(f"{game:14}{way:20}{seconds:8.3f} s{ratio}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("games", nargs="*", metavar="GAME", help=f"{', '.join(STUDIES)}; by default all")
    parser.add_argument("--peer")
    arguments = parser.parse_args()
    if unknown := set(arguments.games) - set(STUDIES):
        parser.error(f"no such game: {', '.join(sorted(unknown))}")
    for game in arguments.games or STUDIES:
        report(game, arguments.peer)


if __name__ == "__main__":
    main()
