"""SubdueGL's main loop: replace the best substructure, until nothing shortens the description."""

from collections.abc import Iterable, Iterator
from functools import partial

from grammar.graph import Graph
from grammar.induction.alternatives import with_variable
from grammar.induction.findings import Finding
from grammar.induction.hierarchy import Remainder
from grammar.induction.recursion import with_recursion
from grammar.mining.scoring import Scorer
from grammar.mining.search import Found, Search, Settings


def compress(
    remainder: Remainder, symbols: Iterator[int], settings: Settings, *, overlap: bool
) -> tuple[Remainder, bool]:
    """What is left, and whether a search met its bound on instances."""
    bounded = False
    while True:
        search = Search(Scorer(remainder.index, overlap=overlap), settings)
        accept = partial(_can_be_embedded, remainder)
        substructures = search.run(accept)
        substructures += filter(accept, search.units(substructures))
        bounded |= search.bounded
        findings = _findings(remainder, map(_disjoint, substructures), settings)
        value, best = max(
            ((finding.value(remainder.index), finding) for finding in findings),
            key=lambda scored: scored[0],
            default=(0.0, None),
        )
        if best is None or value <= 1:
            return remainder, bounded
        remainder = best.applied_to(remainder, symbols)


def _disjoint(found: Found) -> Finding:
    """A node is derived once, so of instances that overlap only the first can be replaced."""
    finding, taken = Finding(found.pattern, [], []), set[int]()
    for nodes, edges in zip(found.nodes, found.edges, strict=True):
        if taken.isdisjoint(nodes):
            taken.update(nodes)
            finding.nodes.append(nodes)
            finding.edges.append(edges)
    return finding


def _findings(remainder: Remainder, plain: Iterable[Finding], settings: Settings) -> Iterator[Finding]:
    """The beam's substructures: as they are, with variables, and chained."""
    index, least_instances = remainder.index, settings.least_instances
    most_nodes = settings.max_size or len(remainder.items)
    for found in plain:
        finding: Finding | None = found if len(found.nodes) >= least_instances else None
        while finding:
            yield finding
            yield from with_recursion(finding, remainder)
            grown = with_variable(finding, remainder, least_instances)
            best = max((finding, *grown), key=lambda candidate: candidate.value(index))
            finding = best if best is not finding and len(best.pattern.labels) <= most_nodes else None
        if len(set(found.pattern.labels)) == 1 and settings.min_size == 1:
            yield from with_recursion(_single_nodes(remainder, found.pattern.labels[0]), remainder)


def _can_be_embedded(remainder: Remainder, found: Found) -> bool:
    return remainder.interface_of(found.nodes[0]) is not None


def _single_nodes(remainder: Remainder, label: str) -> Finding:
    """A lone node compresses nothing, but a chain of them does."""
    nodes = [[node] for node, own in enumerate(remainder.index.graph.labels) if own == label]
    return Finding(Graph((label,), ()), nodes, [[] for _ in nodes])
