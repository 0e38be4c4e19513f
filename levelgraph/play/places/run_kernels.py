"""The run that takes the most goals, in a graph of states whose drops cannot be undone."""

import numpy as np

from levelgraph.base.compiling import kernel
from levelgraph.model.arrays import Ints32


@kernel
def strong_components(successors: Ints32) -> tuple[Ints32, Ints32]:
    """Tarjan's search from state 0: each state's component, and the states in the order of those.

    An edge between two components leads to the lower number.
    """
    size = len(successors)
    found, low = np.zeros(size, np.int32), np.zeros(size, np.int32)
    tried, components = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    path, waiting, order = np.zeros(size, np.int32), np.zeros(size, np.int32), np.zeros(size, np.int32)
    found[0] = low[0] = seen = waits = 1
    depth = count = done = 0
    while depth >= 0:
        state = path[depth]
        if tried[state] < successors.shape[1]:
            to = successors[state, tried[state]]
            tried[state] += 1
            if to >= 0 and not found[to]:
                seen, depth, waits = seen + 1, depth + 1, waits + 1
                found[to] = low[to] = seen
                path[depth] = waiting[waits - 1] = to
            elif to >= 0 and components[to] < 0:
                low[state] = min(low[state], found[to])
            continue
        depth -= 1
        if low[state] < found[state]:
            low[path[depth]] = min(low[path[depth]], low[state])
            continue
        while components[state] < 0:
            waits -= 1
            components[waiting[waits]], order[done] = count, waiting[waits]
            done += 1
        count += 1
    return components, order


@kernel
def best_chain(
    cells: Ints32,
    successors: Ints32,
    components: Ints32,
    order: Ints32,
    goals_at: Ints32,
    goals: Ints32,
    count: int,
) -> Ints32:
    """The components of a run from state 0. The goals of cell c are `goals[goals_at[c]:goals_at[c + 1]]`.

    Of two runs that meet, the one is kept that has missed fewer goals for good, and then the one that holds
    more. So the run is real, but a better one may exist where several branches share goals.
    """
    size = components[0] + 1
    held = np.zeros((size, count), np.bool_)
    for state in range(len(cells)):
        for at in range(goals_at[cells[state]], goals_at[cells[state] + 1]):
            held[components[state], goals[at]] = True
    own, ahead = held.copy(), held.copy()
    for state in order:
        for move in range(successors.shape[1]):
            here, to = components[state], successors[state, move]
            if to >= 0 and components[to] != here:
                for goal in range(count):
                    ahead[here, goal] |= ahead[components[to], goal]
    before, scores = np.full(size, -1, np.int32), np.full(size, -1, np.int64)
    for state in order[::-1]:
        for move in range(successors.shape[1]):
            here, to = components[state], successors[state, move]
            if to < 0 or components[to] == here:
                continue
            there, score = components[to], 0
            for goal in range(count):
                score += (count + 1) * (held[here, goal] or ahead[there, goal]) + held[here, goal]
            if score > scores[there]:
                before[there], scores[there] = here, score
                for goal in range(count):
                    held[there, goal] = held[here, goal] or own[there, goal]
    last, most = size - 1, -1
    for here in range(size - 1, -1, -1):
        total = 0
        for goal in range(count):
            total += held[here, goal]
        if total > most:
            last, most = here, total
    chain, first = np.empty(size, np.int32), size
    while last >= 0:
        first -= 1
        chain[first], last = last, before[last]
    return chain[first:]
