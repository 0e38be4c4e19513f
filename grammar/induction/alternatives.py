"""SubdueGL's variables: different things, found in the same place, become `A -> a | b`."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from grammar.description import choice_bits, graph_bits
from grammar.graph import Graph
from grammar.induction.findings import Finding
from grammar.induction.hierarchy import Remainder


def with_variable(finding: Finding, remainder: Remainder, least_instances: int) -> Iterator[Finding]:
    """Each way to grow a finding by a node whose label varies, while its edges and its interface do not."""
    index = remainder.index
    for attached in _attachments(finding, remainder).values():
        values = Counter(index.graph.labels[node] for node, _ in attached.values())
        if len(values) < 2 or len(attached) < least_instances:
            continue
        nodes = [[*finding.nodes[number], node] for number, (node, _) in attached.items()]
        edges = [[*finding.edges[number], *joins] for number, (_, joins) in attached.items()]
        if remainder.interface_of(nodes[0]) is None:
            continue
        productions = sum(graph_bits(Graph((label,), ()), index.label_count) for label in values)
        yield Finding(
            index.subgraph(nodes[0], edges[0]),
            nodes,
            edges,
            variables=(*finding.variables, len(nodes[0]) - 1),
            extra_bits=finding.extra_bits + productions + choice_bits(values.values()),
        )


def _attachments(finding: Finding, remainder: Remainder) -> dict[Hashable, dict[int, tuple[int, list[int]]]]:
    """For each way to be attached to the pattern: for each instance, one such neighbour and its edges."""
    taken = {node for instance in finding.nodes for node in instance}
    found: dict[Hashable, dict[int, tuple[int, list[int]]]] = defaultdict(dict)
    claimed = set()
    for number, instance in enumerate(finding.nodes):
        neighbours = defaultdict(list)
        for place, node in enumerate(instance):
            for join in remainder.index.incident(node):
                edge = remainder.graph.edges[join]
                if edge.other_end(node) not in taken:
                    role = (place, edge.label, edge.offset, edge.direction_at(node))
                    neighbours[edge.other_end(node)].append((role, join))
        for neighbour, joins in neighbours.items():
            way = (tuple(sorted(role for role, _ in joins)), remainder.interfaces[neighbour])
            if number not in found[way] and (way, neighbour) not in claimed:
                claimed.add((way, neighbour))
                found[way][number] = (neighbour, [join for _, join in joins])
    return found
