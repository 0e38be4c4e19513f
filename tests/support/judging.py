"""Measures of generated levels that do not use the package's own code."""

import json
import subprocess
import sys

import levelgraph


def judge(shared, levels, corpus_folder, scratch):
    """The verdict of the independent judge that comes with the test data."""
    levelgraph.write_levels(levels, scratch)
    command = [sys.executable, shared / "tools" / "judge_levels.py", scratch, corpus_folder]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def airborne_share(levels):
    under = [
        below[x]
        for level in levels
        for row, below in zip(level.rows, (*level.rows[1:], "-" * level.width), strict=True)
        for x, tile in enumerate(row)
        if tile == "E"
    ]
    return sum(tile in "-Eo" for tile in under) / len(under)


def longest_copy(level, corpus):
    """The most slices in a row that a level shares with any level of the corpus."""
    text = "\n".join("|".join(corpus.game.slices(original)) for original in corpus)
    slices, longest = corpus.game.slices(level), 0
    for start in range(len(slices)):
        while start + longest < len(slices) and "|".join(slices[start : start + longest + 1]) in text:
            longest += 1
    return longest
