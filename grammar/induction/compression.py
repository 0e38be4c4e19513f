"""SubdueGL's main loop: replace the best substructure, until nothing shortens the description."""

from collections.abc import Iterator
from functools import partial

from grammar.graph import Graph
from grammar.induction.alternatives import with_variable
from grammar.induction.findings import Finding
from grammar.induction.hierarchy import Remainder
from grammar.induction.recursion import with_recursion
from grammar.mining.search import Substructure, search


def compress(
    remainder: Remainder, symbols: Iterator[int], *, beam: int, most_nodes: int, least_instances: int
) -> Remainder:
    while True:
        # One node stays free for a recursive production's tail.
        findings = _findings(remainder, beam, most_nodes - 1, least_instances)
        value, best = max(
            ((finding.value(remainder.index), finding) for finding in findings),
            key=lambda scored: scored[0],
            default=(0.0, None),
        )
        if best is None or value <= 1:
            return remainder
        remainder = best.applied_to(remainder, symbols)


def _findings(remainder: Remainder, beam: int, most_nodes: int, least_instances: int) -> Iterator[Finding]:
    """The beam's substructures: as they are, with variables, and chained."""
    index = remainder.index
    accept = partial(_can_be_embedded, remainder)
    for found in search(
        index, beam=beam, most_nodes=most_nodes, least_instances=least_instances, accept=accept
    ):
        finding: Finding | None = Finding(found.pattern, found.nodes, found.edges)
        while finding:
            yield finding
            yield from with_recursion(finding, remainder)
            grown = with_variable(finding, remainder, least_instances)
            best = max((finding, *grown), key=lambda candidate: candidate.value(index))
            finding = best if best is not finding and len(best.pattern.labels) <= most_nodes else None
        if len(set(found.pattern.labels)) == 1:
            yield from with_recursion(_single_nodes(remainder, found.pattern.labels[0]), remainder)


def _can_be_embedded(remainder: Remainder, found: Substructure) -> bool:
    return remainder.interface_of(found.nodes[0]) is not None


def _single_nodes(remainder: Remainder, label: str) -> Finding:
    """A lone node compresses nothing, but a chain of them does."""
    nodes = [[node] for node, own in enumerate(remainder.index.graph.labels) if own == label]
    return Finding(Graph((label,), ()), nodes, [[] for _ in nodes])
