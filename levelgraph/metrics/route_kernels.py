"""The graph of a level's ledges, compiled.

A *ledge* is a run of places to stand side by side, so a player can walk all of it. An edge is a hop
from one ledge to another, or to the goal, which is the last node.
"""

import numpy as np

from levelgraph.base.compiling import kernel
from levelgraph.model.arrays import Bools, Ints
from levelgraph.play.strips.kernels import Flags, Physics, move_buffer, moves


@kernel
def number_ledges(standing: Bools, wraps: bool) -> Ints:
    """Each tile's ledge, or -1."""
    ledges, count = np.full(standing.shape, -1), 0
    for y in range(standing.shape[0]):
        row = ledges[y]
        for x in range(len(row)):
            if standing[y, x]:
                count += x == 0 or not standing[y, x - 1]
                row[x] = count - 1
        if wraps and 0 <= row[0] < row[-1]:
            count -= 1
            row[row == count] = row[0]
    return ledges


@kernel
def hops(flags: Flags, ledges: Ints, goals: Bools, physics: Physics) -> Ints:
    """Rows of (from, to, 1 if it takes a jump). `ledges` and `goals` are indexed by cell."""
    goal = ledges.max() + 1
    cells = np.flatnonzero(ledges >= 0)
    cells = cells[np.argsort(ledges[cells])]
    first = np.searchsorted(ledges[cells], np.arange(goal + 1))
    seen, linked = np.full(flags.size, -1), np.full(goal + 1, -1)
    stack, found = np.empty(flags.size, np.int64), move_buffer(physics)
    edges = []
    for ledge in range(goal):
        own = cells[first[ledge] : first[ledge + 1]]
        seen[own] = linked[ledge] = ledge
        for jumping in range(2):
            size = len(own)
            stack[:size] = own
            while size:
                size -= 1
                cell = stack[size]
                for node in (goal if goals[cell] else -1, ledges[cell]):
                    if node >= 0 and linked[node] != ledge:
                        linked[node] = ledge
                        edges.append((ledge, node, jumping))
                if ledges[cell] < 0 or ledges[cell] == ledge:
                    for move in range(moves(flags, cell, physics, found)):
                        target = found[move, 0]
                        if seen[target] != ledge and (jumping or not found[move, 1]):
                            seen[target], stack[size] = ledge, target
                            size += 1
    table = np.empty((len(edges), 3), np.int64)
    for row, edge in enumerate(edges):
        table[row, 0], table[row, 1], table[row, 2] = edge
    return table


@kernel
def arrivals(sources: Ints, targets: Ints, start: int, nodes: int) -> Ints:
    """For each node, an edge by which it is first reached: -1 if there is none, and -2 at the start."""
    order = np.argsort(sources)
    first = np.searchsorted(sources[order], np.arange(nodes + 1))
    by_edge, queue = np.full(nodes, -1), [start]
    by_edge[start] = -2
    while queue:
        node = queue.pop()
        for edge in order[first[node] : first[node + 1]]:
            if by_edge[targets[edge]] == -1:
                by_edge[targets[edge]] = edge
                queue.append(targets[edge])
    return by_edge


@kernel
def forced_jumps(edges: Ints, by_edge: Ints) -> int:
    """How many jumps lie on every way to the goal: those of one way that no detour passes by."""
    nodes = len(by_edge)
    to_go, node, count = np.full(nodes, -1), nodes - 1, 0
    if by_edge[node] == -1:
        return 0
    way = []
    to_go[node] = 0
    while by_edge[node] >= 0:
        way.append(by_edge[node])
        node = edges[by_edge[node], 0]
        to_go[node] = len(way)
    first = np.searchsorted(edges[:, 0], np.arange(nodes + 1))
    seen, nearest = np.zeros(nodes, np.bool_), len(way)
    for step in way[::-1]:
        stack = [edges[step, 0]]
        while stack:
            node = stack.pop()
            for edge in range(first[node], first[node + 1]):
                target = edges[edge, 1]
                if to_go[target] >= 0:
                    nearest = nearest if edge == step else min(nearest, to_go[target])
                elif not seen[target]:
                    seen[target] = True
                    stack.append(target)
        count += edges[step, 2] * (nearest >= to_go[edges[step, 0]])
    return count
