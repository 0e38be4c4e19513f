"""CPU time of one evaluation of Gram-Elites on one core: python benchmarks/elites.py DATA [PEER [GAME...]]

DATA holds the folders mario-overworld, icarus and dungeongrams. PEER is a checkout of bi3mer/GramElites with
its submodule, which is then timed too: under pypy3 for the platformers, and this Python for the dungeon.
Without PEER, the whole command is timed as well, with its peak memory.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from processes import run_once

import generators
import levelgraph
from generators.elites.segments import NgramOperators

CORPORA = {"mario": "mario-overworld", "icarus-paper": "icarus", "dungeongrams": "dungeongrams"}
PEERS = {
    "mario": ("pypy3", "Mario"),
    "icarus-paper": ("pypy3", "Icarus"),
    "dungeongrams": (sys.executable, "DungeonGram"),
}
PEER_SECONDS = 20


def our_seconds(corpus: levelgraph.Corpus) -> float:
    generators.search_elites(corpus, iterations=1)
    times = []
    for seed in range(3):
        start = time.process_time()
        found = generators.search_elites(corpus, seed=seed, workers=1)
        times.append((time.process_time() - start) / found.evaluations)
    return statistics.median(times)


def peer_seconds(peer: str, game: levelgraph.Game) -> float:
    python, config = PEERS[game.name]
    search, driver = game.search, Path(__file__).resolve().with_name("elites_peer.py")
    ranges = [bound for span in search.behaviours.values() for bound in span]
    words = (python, "-B", driver, config, PEER_SECONDS, search.n, search.bins, *ranges)
    output = subprocess.run(list(map(str, words)), cwd=peer, stdout=subprocess.PIPE, check=True).stdout
    return float(output.split()[-1])


def time_commands(data: str) -> None:
    with tempfile.TemporaryDirectory() as output:
        for game, folder in CORPORA.items():
            cost = run_once("elites", Path(data, folder), "--game", game, "--seed", 0, "-o", output)
            print(f"{game:14}whole command {cost}", flush=True)


def main(data: str, peer: str | None = None, *games: str) -> None:
    if not peer:
        time_commands(data)  # First, since a child's peak memory starts at its parent's.
    for game in games or CORPORA:
        corpus = levelgraph.load_corpus(Path(data, CORPORA[game]), game=game)
        times = {"as shipped": our_seconds(corpus)}
        with mock.patch.object(NgramOperators, "listens", True):
            times["every child played"] = our_seconds(corpus)
        theirs = peer_seconds(peer, corpus.game) if peer else None
        for name, seconds in times.items():
            ratio = f"  peer {theirs * 1e6:8.0f} us: {theirs / seconds:6.0f} times" if theirs else ""
            print(f"{game:14}{name:20}{seconds * 1e6:6.1f} us{ratio}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
