"""How many real levels and segments the players complete: python benchmarks/segments.py [--failures FOLDER]

The segments are all windows of 16 x 16. Many of those that are lost hold a turn of the route, a wall between
two rooms, or only a part of what a jump needs. With --failures, a sample of them is drawn for each game.
"""

import argparse
import time
from pathlib import Path

import data
import numpy as np

from levelgraph import Level, check, draw_level
from levelgraph.segments import agent_names, blend, cut_segments, play_segments

GAMES = ("mario", "icarus", "megaman", "castlevania", "ninja-gaiden")
SHEET = 5, 8


def microseconds(batch):
    started = time.process_time()
    play_segments(batch)
    return 1e6 * (time.process_time() - started) / len(batch)


def draw_sample(batch, path):
    chosen = np.linspace(0, len(batch) - 1, min(len(batch), np.prod(SHEET))).astype(int)
    levels, gap, rows = batch.take(chosen).levels(), batch.game.background * 2, []
    for first in range(0, len(levels), SHEET[1]):
        rows += [
            *map(gap.join, zip(*(level.rows for level in levels[first : first + SHEET[1]]), strict=True)),
            "",
            "",
        ]
    draw_level(Level(row.ljust(len(rows[0]), batch.game.background) for row in rows), path, batch.game)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--failures", type=Path)
    arguments = parser.parse_args()
    corpora = [data.load(name) for name in GAMES]
    for corpus in corpora:
        won = sum(check(level, corpus.game).completable for level in corpus)
        print(f"{corpus.game.name}: `check` completes {won} of {len(corpus)} whole levels")
    print("| Game | Segments | Completed | Mean score | Score of 0 | µs, real | µs, shuffled |")
    for corpus in (*corpora, blend(corpora[:3])):
        batch = cut_segments(corpus)
        scores = play_segments(batch)
        best = scores.max(axis=1)
        tiles = np.random.default_rng(0).permutation(batch.tiles.ravel()).reshape(batch.tiles.shape)
        shuffled = type(batch)(batch.game, tiles, batch.lengths)
        print(
            f"| `{corpus.game.name}` | {len(batch):,} | {(best == 1).mean():.1%} | {best.mean():.2f} "
            f"| {(best == 0).mean():.1%} | {microseconds(batch):.1f} | {microseconds(shuffled):.1f} |"
        )
        if scores.shape[1] > 1:
            for name, share in zip(agent_names(corpus.game), (scores == 1).mean(axis=0), strict=True):
                print(f"| by the agent `{name}` | | {share:.1%} | | | | |")
        elif arguments.failures and (best < 1).any():
            draw_sample(batch.take(np.flatnonzero(best < 1)), arguments.failures / f"{corpus.game.name}.png")


if __name__ == "__main__":
    main()
