"""Jump arcs from a height and a distance."""

from levelgraph.model.game import Offset

JUMP_HEIGHT, JUMP_DISTANCE = 4, 6
"""The jump of a game that states none."""
LONGEST_JUMP = 50


def jump_arcs(height: int, distance: int) -> list[list[Offset]]:
    """Arcs that get onto a wall of `height` tiles, and over a gap of the greater of the two numbers.

    >>> jump_arcs(2, 2)
    [[(0, -1), (0, -2), (1, -2), (2, -1)]]
    """
    # A falling player drifts one column for each row, which is the rest of the way.
    furthest = max(1, distance + 1 - height)
    return [_arc(height, apex) for apex in sorted({1, (1 + furthest) // 2, furthest})]


def _arc(height: int, apex: int) -> list[Offset]:
    """Up a parabola by steps to neighbouring tiles, so that no corner is cut, and down again."""
    arc, x, up = [(0, -1)], 0, 1
    while (x, up) != (apex, height):
        wanted = height * (1 - (1 - min(1, (x + 0.5) / apex)) ** 2)
        if up < height and (apex == 1 or x == apex or up + 0.5 < wanted):
            up += 1
        else:
            x += 1
        arc.append((x, -up))
    return arc + [(apex + down, down - height) for down in range(1, height)]
