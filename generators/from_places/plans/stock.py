"""What can be built for a non-terminal: each way to its first terminal, with the pieces of that label."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from generators.from_places.plans.branches import amounts_of, summed_by_branch, tangles_of
from generators.from_places.plans.model import LOOP, Way
from generators.from_places.plans.pieces import Piece, pieces_of
from generators.from_places.plans.sources import Source
from grammar.model import Grammar, Step
from grammar.rewriting import Rewriting
from grammar.soundness import endless_rules
from levelgraph.model.arrays import Floats, Ints

_DEEPEST = 12
"""The most rewritings before a terminal comes out. Only an edited grammar has more."""


class Choices(NamedTuple):
    """Each row is some rewritings and a piece."""

    steps: list[tuple[int, ...]]
    pieces: Ints
    surprises: Floats
    """Minus the logarithm of the rewritings' probability, which their pieces share."""


class Stock:
    def __init__(self, grammar: Grammar, sources: Sequence[Source]) -> None:
        """Its arrays have a row for each piece."""
        by_source = {source: pieces_of(source) for source in sources if source.areas}
        self.pieces: list[Piece] = [piece for own in by_source.values() for piece in own]
        self.roots = {source: own[0] for source, own in by_source.items()}
        self.numbers = {piece: number for number, piece in enumerate(self.pieces)}
        self.frames = np.array([piece.source.frame for piece in self.pieces], np.int64)
        firsts: dict[tuple[int, int], int] = {}
        self.originals = np.array(
            [firsts.setdefault((p.source.frame, p.number), len(firsts)) for p in self.pieces]
        )
        """A piece and its mirror images have one number here."""
        ports, outwards = np.array([piece.area.port for piece in self.pieces]).repeat(2, 1), (-1, 1, -1, 1)
        self.extents: Floats = (np.array([piece.branch_box for piece in self.pieces]) - ports) * outwards
        """How far a piece's branch went from its port: left, right, up and down."""
        self.gaps: Floats = (
            np.array([piece.floor_box for piece in self.pieces])[:, (1, 0, 3, 2)] - ports
        ) * outwards
        """How far its floor starts from its port, in those directions."""
        self.heights = np.array([1 - piece.area.port[1] / len(piece.source.kinds) for piece in self.pieces])
        """How high up in its map a piece's port lay, from 0 to 1."""
        amounts = {source: amounts_of(source) for source in by_source}
        self.amounts = np.concatenate(list(amounts.values())).clip(0)
        self.branches = np.concatenate([summed_by_branch(*each) for each in amounts.items()]).clip(0)
        self.tangles = np.concatenate(list(map(tangles_of, by_source)))
        self.are_ends = np.array([not any(way.is_route for way in piece.exits) for piece in self.pieces])
        self._alike: dict[tuple[str, str, tuple[Way, ...]], list[int]] = defaultdict(list)
        for number, piece in enumerate(self.pieces):
            way = str(piece.area.way) if piece.area.parent >= 0 else ""
            self._alike[piece.area.label, way, piece.exits].append(number)
        endless = set(endless_rules(grammar.productions, grammar.rules, grammar.start))
        self._chances = [
            chance * endless.isdisjoint(production.graph.labels)
            for production, chance in zip(grammar.productions, grammar.probabilities, strict=True)
        ]
        """A ban on all of a rule's productions is one on those that use the rule."""
        self._known: dict[object, Choices] = {}

    def number_of(self, piece: Piece) -> int:
        """Also of a piece that was made from one of these."""
        return self.numbers[self.roots[piece.source]] + piece.number

    def choices(self, rewriting: Rewriting, placed: int) -> Choices:
        """For the terminal that follows the first `placed`. It may have been derived already."""
        node = rewriting.finished[placed] if placed < len(rewriting.finished) else rewriting.current
        assert node is not None
        key = (
            rewriting.labels[node],
            *sorted((edge.label, edge.source == node) for edge in rewriting.incident[node]),
        )
        if key not in self._known:
            rows = [
                (steps, number, surprise + math.log(len(alike)))
                for steps, surprise, alike in self._expansions(rewriting, placed, (), 0)
                for number in alike[: 1 if self.pieces[alike[0]].area.kind == LOOP else None]
            ]
            steps, numbers, surprises = zip(*rows, strict=True) if rows else ((), (), ())
            self._known[key] = Choices(list(steps), np.array(numbers, np.int64), np.array(surprises))
        return self._known[key]

    def _expansions(
        self, rewriting: Rewriting, placed: int, steps: tuple[int, ...], surprise: float
    ) -> Iterator[tuple[tuple[int, ...], float, list[int]]]:
        if placed < len(rewriting.finished):
            node = rewriting.finished[placed]
            edges = rewriting.incident[node]
            way = next((edge.label for edge in edges if edge.target == node), "")
            exits = tuple(sorted(Way.parse(edge.label).exit for edge in edges if edge.source == node))
            if alike := self._alike.get((rewriting.labels[node], way, exits)):
                yield steps, surprise, alike
        elif len(steps) < _DEEPEST and rewriting.current is not None:
            grammar = rewriting.grammar
            for number in grammar.rules[rewriting.labels[rewriting.current]]:
                if chance := self._chances[number]:
                    rewriting.apply(Step(number))
                    yield from self._expansions(
                        rewriting, placed, (*steps, number), surprise - math.log(chance)
                    )
                    rewriting.undo()
