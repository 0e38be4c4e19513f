"""Broken pipes and cannons, in the Mario legend of the Video Game Level Corpus."""

from collections.abc import Sequence

LEFT, RIGHT, ABOVE, BELOW = (-1, 0), (1, 0), (0, -1), (0, 1)
GROUND = "XS?Q"
NEIGHBOURS = {
    "<": {RIGHT: ">", BELOW: "[" + GROUND},
    ">": {LEFT: "<", BELOW: "]" + GROUND},
    "[": {RIGHT: "]", ABOVE: "<[", BELOW: "[" + GROUND},
    "]": {LEFT: "[", ABOVE: ">]", BELOW: "]" + GROUND},
    "B": {BELOW: "Bb" + GROUND},
    "b": {ABOVE: "Bb", BELOW: "Bb" + GROUND},
}
"""For each piece, the tiles that may lie on those of its sides that matter."""


def broken_pieces(rows: Sequence[str]) -> int:
    """How many tiles of pipes and cannons lack their other half, their top or their footing.

    What lies beyond the level's edge is not known, and so is no fault.
    """
    tiles = {(x, y): tile for y, row in enumerate(rows) for x, tile in enumerate(row)}
    return sum(
        any(tiles.get((x + dx, y + dy), fit[0]) not in fit for (dx, dy), fit in NEIGHBOURS[tile].items())
        for (x, y), tile in tiles.items()
        if tile in NEIGHBOURS
    )
