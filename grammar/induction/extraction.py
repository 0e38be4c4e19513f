"""Reading the grammar, and each example's derivation, off a finished hierarchy."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from grammar.graph import Edge, Graph
from grammar.induction.embedding import Join, Routes, instructions, routes_of, share_or_split
from grammar.induction.hierarchy import Part
from grammar.induction.shapes import Crossing, Shapes, label_of
from grammar.model import Grammar, Production, Step
from grammar.rewriting import Rewriting


class Extraction:
    def __init__(self, roots: Sequence[Part], examples: Graph) -> None:
        self._examples = examples
        self._shapes = Shapes(roots, examples)
        self._order = {item: rank for root in roots for rank, item in enumerate(root.walk())}

        variants: dict[tuple[str, Graph], list[Routes]] = defaultdict(list)
        keys = {}
        for part in self._shapes.parts:
            side = (label_of(part, examples), self._shapes.graphs[part])
            keys[part] = (*side, share_or_split(variants[side], routes_of(self._joins(part))))
        counts = Counter(keys.values())
        ranks = {symbol: rank for rank, symbol in enumerate(dict.fromkeys(key[0] for key in counts))}
        ordered = sorted(counts, key=lambda key: (ranks[key[0]], -counts[key]))
        numbers = {key: number for number, key in enumerate(ordered)}
        self._numbers = {part: numbers[key] for part, key in keys.items()}

        productions = tuple(
            Production(
                symbol, graph, instructions(variants[symbol, graph][variant]), counts[symbol, graph, variant]
            )
            for symbol, graph, variant in ordered
        )
        labels = {*examples.labels, *(edge.label for edge in examples.edges)}
        names = (name for number in count() if (name := f"S{number or ''}") not in labels)
        self.grammar = Grammar(ordered[0][0], productions).renamed(dict(zip(ranks, names, strict=False)))

    def _neighbour(self, part: Part, crossing: Crossing) -> Part | int:
        """What is at an edge's far end when the part's turn comes: all to its left is derived by then."""
        other = crossing.edge.other_end(crossing.node)
        return other if self._order[other] < self._order[part] else crossing.beyond

    def _joins(self, part: Part) -> Iterator[tuple[Join, frozenset[int]]]:
        inheritors = defaultdict(set)
        for crossing in self._shapes.crossings[part]:
            edge, neighbour = crossing.edge, self._neighbour(part, crossing)
            join = (label_of(neighbour, self._examples), edge.label, edge.direction_at(crossing.node))
            inheritors[join, neighbour, edge.offset].add(part.children.index(crossing.child))
        return ((join, frozenset(nodes)) for (join, _, _), nodes in inheritors.items())

    def steps(self, root: Part) -> tuple[Step, ...]:
        """An example's derivation, with corrections wherever the instructions alone would go wrong."""
        rewriting = Rewriting(self.grammar)
        hosts: dict[Part | int, int] = {}
        steps = []
        for part in root.parts():
            hosts.update(zip(part.children, count(len(rewriting.labels))))
            wanted: Counter[Edge] = Counter()
            for crossing in self._shapes.crossings[part]:
                neighbour = self._neighbour(part, crossing)
                ends = [hosts[crossing.child], hosts[neighbour]]
                edge = crossing.edge.between(*(ends if crossing.edge.source == crossing.node else ends[::-1]))
                are_terminals = isinstance(crossing.child, int) and isinstance(neighbour, int)
                wanted[edge] = wanted[edge] + 1 if are_terminals else 1
            number = self._numbers[part]
            made = Counter(rewriting.embedding(self.grammar.productions[number]))
            steps.append(Step(number, tuple((wanted - made).elements()), tuple(made - wanted)))
            rewriting.apply(steps[-1])
        return tuple(steps)
