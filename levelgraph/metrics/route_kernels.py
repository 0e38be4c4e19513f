"""The graph of a level's ledges, compiled.

A *ledge* is a run of places to stand side by side, so a player can walk all of it. An edge is a hop
from one ledge to another, or to the goal, which is the last node.
"""

import numpy as np

from levelgraph.base.compiling import lean
from levelgraph.model.arrays import Bools, Ints
from levelgraph.play.strips.kernels import Flags, Physics, move_buffer, moves


def number_ledges(standing: Bools, wraps: bool) -> Ints:
    """Each tile's ledge, or -1."""
    ledges = np.empty(standing.shape, np.int64)
    _number_ledges(np.ascontiguousarray(standing), wraps, ledges)
    return ledges


@lean
def _number_ledges(standing: Bools, wraps: bool, ledges: Ints) -> None:
    (height, width), count = standing.shape, 0
    for y in range(height):
        was_standing = False
        for x in range(width):
            count += standing[y, x] > was_standing
            was_standing = standing[y, x]
            ledges[y, x] = count - 1 if was_standing else -1
        if wraps and 0 <= ledges[y, 0] < ledges[y, -1]:
            count, x = count - 1, width - 1
            while ledges[y, x] == count:
                ledges[y, x], x = ledges[y, 0], x - 1


def _grouped(numbers: Ints, count: int) -> tuple[Ints, Ints]:
    """The number n stands at the indices `order[first[n]:first[n + 1]]`."""
    order = numbers.argsort(kind="stable")
    return order, numbers[order].searchsorted(np.arange(count + 1))


def hops(flags: Flags, ledges: Ints, goals: Bools, physics: Physics) -> Ints:
    """Rows of (from, to, 1 if it takes a jump), sorted by the first. `ledges` and `goals` go by cell."""
    goal, cells = int(ledges.max()) + 1, np.flatnonzero(ledges >= 0)
    order, first = _grouped(ledges[cells], goal)
    table, found = np.empty((8 * goal, 3), np.int64), move_buffer(physics)
    while True:
        work = np.full((3, flags.size + 1), -1)
        count = _hops(flags, ledges, goals, physics, cells[order], first, work, found, table)
        if count <= len(table):
            return table[:count]
        table = np.empty((count, 3), np.int64)


@lean
def _hops(
    flags: Flags,
    ledges: Ints,
    goals: Bools,
    physics: Physics,
    cells: Ints,
    first: Ints,
    work: Ints,
    found: Ints,
    table: Ints,
) -> int:
    """Count the hops, and enter as many as `table` holds."""
    seen, linked, stack, goal, count = work[0], work[1], work[2], len(first) - 1, 0
    for ledge in range(goal):
        linked[ledge] = ledge
        for jumping in range(2):
            size = 0
            for at in range(first[ledge], first[ledge + 1]):
                seen[cells[at]], stack[size] = ledge, cells[at]
                size += 1
            while size:
                size -= 1
                cell = stack[size]
                for node in (goal if goals[cell] else -1, ledges[cell]):
                    if node >= 0 and linked[node] != ledge:
                        linked[node] = ledge
                        if count < len(table):
                            table[count, 0], table[count, 1], table[count, 2] = ledge, node, jumping
                        count += 1
                if ledges[cell] < 0 or ledges[cell] == ledge:
                    for move in range(moves(flags, cell, physics, found)):
                        target = found[move, 0]
                        if seen[target] != ledge and (jumping or not found[move, 1]):
                            seen[target], stack[size] = ledge, target
                            size += 1
    return count


def arrivals(sources: Ints, targets: Ints, start: int, nodes: int) -> Ints:
    """For each node, an edge by which it is first reached: -1 if there is none, and -2 at the start."""
    by_edge = np.full(nodes, -1)
    _arrive(*_grouped(sources, nodes), targets.copy(), start, np.empty(nodes, np.int64), by_edge)
    return by_edge


@lean
def _arrive(order: Ints, first: Ints, targets: Ints, start: int, stack: Ints, by_edge: Ints) -> None:
    by_edge[start], stack[0], size = -2, start, 1
    while size:
        size -= 1
        node = stack[size]
        for at in range(first[node], first[node + 1]):
            target = targets[order[at]]
            if by_edge[target] == -1:
                by_edge[target], stack[size] = order[at], target
                size += 1


def forced_jumps(edges: Ints, by_edge: Ints) -> int:
    """How many jumps lie on every way to the goal: those of one way that no detour passes by."""
    nodes = len(by_edge)
    first = edges[:, 0].searchsorted(np.arange(nodes + 1))
    return _forced_jumps(edges, by_edge, first, np.full((4, nodes), -1))


@lean
def _forced_jumps(edges: Ints, by_edge: Ints, first: Ints, work: Ints) -> int:
    to_go, way, stack, seen = work[0], work[1], work[2], work[3]
    node, length, count = len(by_edge) - 1, 0, 0
    to_go[node] = 0
    while by_edge[node] >= 0:
        way[length], node = by_edge[node], edges[by_edge[node], 0]
        length += 1
        to_go[node] = length
    nearest = length
    for at in range(length - 1, -1, -1):
        step = way[at]
        stack[0], size = edges[step, 0], 1
        while size:
            size -= 1
            node = stack[size]
            for edge in range(first[node], first[node + 1]):
                target = edges[edge, 1]
                if to_go[target] >= 0:
                    nearest = nearest if edge == step else min(nearest, to_go[target])
                elif seen[target] < 0:
                    seen[target], stack[size] = 1, target
                    size += 1
        count += edges[step, 2] * (nearest >= to_go[edges[step, 0]])
    return count
