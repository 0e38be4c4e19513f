"""The moves of docs/play.md as a networkx graph of states, written to be obviously right."""

import networkx as nx

from levelgraph.model.places import BREAKABLE, CLIMBABLE, EMPTY, ONE_WAY, SOLID
from levelgraph.play.places.moves import moves_of


class SlowWalker:
    """A state is x, y, the rise that is left, and the sideways steps that are left."""

    def __init__(self, terrain, player):
        self.cells = {(x, y): kind for y, row in enumerate(terrain.tolist()) for x, kind in enumerate(row)}
        self.side, spans, self.tall = moves_of(player)
        self.spans, self.jump = spans.tolist(), len(spans) - 1

    def body(self, x, y):
        return [self.cells[x, y - up] for up in range(self.tall) if (x, y - up) in self.cells]

    def fits(self, x, y):
        return (x, y) in self.cells and max(self.body(x, y)) < SOLID

    def climbs(self, x, y):
        return not self.side or CLIMBABLE in self.body(x, y)

    def is_rope(self, x, y):
        at = self.cells.get
        return (
            at((x, y)) == CLIMBABLE
            and at((x, y + 1)) == EMPTY
            and CLIMBABLE in (at((x - 1, y)), at((x + 1, y)))
        )

    def stands(self, x, y):
        bears = self.cells.get((x, y + 1)) in (ONE_WAY, CLIMBABLE, SOLID, BREAKABLE)
        return self.climbs(x, y) or (bears and bool(self.jump or not self.is_rope(x, y + 1)))

    def digs(self, x, y):
        if not self.side or self.cells.get((x, y + 1)) != BREAKABLE or self.cells[x, y] == CLIMBABLE:
            return False
        sides = [
            side for side in (x - 1, x + 1) if self.fits(side, y) or self.cells.get((side, y)) == BREAKABLE
        ]
        return any(self.stands(side, y) for side in sides)

    def state(self, x, y, rise=0, drift=0):
        return (x, y, self.jump, self.spans[0]) if self.stands(x, y) else (x, y, rise, drift)

    def moves(self, x, y, rise, drift):
        for side in (x - 1, x + 1):
            if drift and self.fits(side, y):
                yield self.state(side, y, rise, drift - 1)
        if self.fits(x, y - 1) and rise:
            left = drift - (self.spans[self.jump - rise] - self.spans[self.jump - rise + 1])
            if left >= 0:
                yield self.state(x, y - 1, rise - 1, left)
        elif self.fits(x, y - 1) and self.climbs(x, y) and self.stands(x, y - 1):
            yield self.state(x, y - 1)
        open_below = (EMPTY, CLIMBABLE) if self.side else (EMPTY, CLIMBABLE, ONE_WAY)
        if self.cells.get((x, y + 1)) in open_below or self.digs(x, y):
            yield self.state(x, y + 1, 0, max(drift, 1) if self.jump else 0)

    def graph(self, start, *, one_hop=False):
        first = self.state(*start)
        graph, waiting = nx.DiGraph(), [first]
        graph.add_node(first)
        while waiting:
            state = waiting.pop()
            if one_hop and state != first and self.stands(*state[:2]) and self.cells[state[:2]] != BREAKABLE:
                continue
            for to in self.moves(*state):
                if to not in graph:
                    waiting.append(to)
                graph.add_edge(state, to)
        return graph

    def steps(self, start, *, one_hop=False):
        far = nx.shortest_path_length(self.graph(start, one_hop=one_hop), self.state(*start))
        return {state[:2]: count for state, count in sorted(far.items(), key=lambda item: -item[1])}

    def most_goals(self, start, goals):
        """How many of these cells one run can pass, by a search of every state with every set of them."""
        graph, first = self.graph(start), (self.state(*start), frozenset(goals) & {start})
        seen, waiting = {first}, [first]
        while waiting:
            state, held = waiting.pop()
            later = {(to, held | (set(goals) & {to[:2]})) for to in graph[state]} - seen
            seen |= later
            waiting += later
        return max(len(held) for _, held in seen)

    def can_follow(self, way):
        states = {self.state(*way[0])}
        for cell in way[1:]:
            states = {to for state in states for to in self.moves(*state) if to[:2] == cell}
        return bool(states)
