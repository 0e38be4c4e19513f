"""How large an input or a request may be. docs/limits.md lists the limits.

They lie far above real use, and stop a slip or a damaged file from taking all of a machine's memory.
"""

import os
from dataclasses import dataclass

from levelgraph.base.errors import InputError


@dataclass(frozen=True)
class Limit:
    what: str
    most: int
    fix: str

    def require(self, amount: int, file: str | os.PathLike[str] | None = None, place: str = "") -> None:
        """Refuse an amount that is past the limit. Where counting stops early, it is the count so far."""
        if amount > self.most:
            cause = f"too many {self.what}: the limit is {self.most:,}"
            raise InputError(cause, file=file, place=place, fix=self.fix)


_SPLIT = "Split it into parts."

FILE_BYTES = Limit("bytes in one file", 250_000_000, "Check that you named the right file, or split it.")
LEVEL_TILES = Limit("tiles in one level", 10_000_000, _SPLIT)
# Padding to one height counts.
CORPUS_TILES = Limit("tiles in one corpus", 100_000_000, "Use a part of it.")
# These two are counted before anything is unpacked.
MAP_CELLS = Limit("cells in the layers of one map file", 4_000_000, _SPLIT)
MODEL_BYTES = Limit("bytes in an unpacked neural model", 500_000_000, "Copy it again, or train it again.")
GRAPH_ELEMENTS = Limit("nodes and edges in one graph", 2_000_000, _SPLIT)
N = Limit("slices in an n-gram", 100, "Give a smaller n.")
COUNT = Limit("levels or graphs at once", 100_000, "Give a smaller count, and run again with other seeds.")
LENGTH = Limit("slices or nodes in a generated level or graph", 100_000, "Give a smaller length.")
BATCH = Limit("tiles or nodes generated at once", 100_000_000, "Give a smaller count or length.")
# This also bounds a derivation's depth, which has no other limit.
DERIVED_ELEMENTS = Limit(
    "nodes and edges made in one derivation",
    2_000_000,
    "Give a smaller length. In an edited grammar, look for a rule whose nodes or connections multiply.",
)
# Exact lengths need this table. It grows with the grammar's size times the length.
SIZE_TABLE = Limit(
    "entries in a grammar's table of sizes", 100_000_000, "Give a smaller length, or use a smaller grammar."
)
ARCHIVE_CELLS = Limit("bins in one archive", 1_000_000, "Use fewer bins or behaviours.")
ITERATIONS = Limit("iterations in one search", 10_000_000, "Give fewer.")
RUNS = Limit("runs in one experiment", 100_000, "Use fewer seeds, or a smaller grid.")
