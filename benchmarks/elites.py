"""The CPU time of whole Gram-Elites searches: python benchmarks/elites.py [--peer PEER] [GAME...]

PEER is a checkout of bi3mer/GramElites with its submodule. It runs one whole search of each game, which takes
minutes: under pypy3 for the platformers, and under this Python for the dungeon, where that is faster.

Both sides count the corpus's n-grams and search on one core, with the same number of iterations. A machine's
speed drifts, so the peer is paused now and then for one of our searches. Ours is the mean of these, without
imports and compiling. The whole command, which also starts Python and draws pictures, is timed too.
"""

import argparse
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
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
WAYS = {"every child played": True, "as shipped": False}
SECONDS_BETWEEN_PAUSES = 20


def our_seconds(corpus: levelgraph.Corpus, iterations: int, plays_all: bool, seed: int) -> float:
    with mock.patch.object(NgramOperators, "listens", plays_all):
        start = time.process_time()
        found = generators.search_elites(corpus, iterations=iterations, seed=seed, workers=1)
        seconds = time.process_time() - start
    assert (found.played == found.evaluations) == plays_all
    return seconds


def peer_seconds(peer: str, study: Study, game: levelgraph.Game, in_pause: Callable[[], None]) -> float:
    search, driver = game.search, Path(__file__).resolve().with_name("elites_peer.py")
    ranges = [bound for span in search.behaviours.values() for bound in span]
    words = (study.python, "-B", driver, study.config, study.iterations, search.n, search.bins, *ranges)
    with subprocess.Popen(list(map(str, words)), cwd=peer, stdout=subprocess.PIPE, text=True) as process:
        while True:
            try:
                output, _ = process.communicate(timeout=SECONDS_BETWEEN_PAUSES)
                break
            except subprocess.TimeoutExpired:
                process.send_signal(signal.SIGSTOP)
                try:
                    in_pause()
                finally:
                    process.send_signal(signal.SIGCONT)
    if process.returncode:
        sys.exit("the peer failed")
    seconds, evaluations, usable = output.split()[-3:]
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
    times: dict[str, list[float]] = {way: [] for way in WAYS}

    def search_once() -> None:
        for way, plays_all in WAYS.items():
            times[way].append(our_seconds(corpus, study.iterations, plays_all, seed=len(times[way])))

    for _ in range(3):
        search_once()
    theirs = peer_seconds(peer, study, corpus.game, search_once) if peer else None
    ours = {way: statistics.mean(seconds) for way, seconds in times.items()}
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
