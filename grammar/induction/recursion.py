"""SubdueGL's recursion: instances that one kind of edge chains together become `A -> a A | a`."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from networkx.utils import UnionFind

from grammar.description import choice_bits, edge_symbol, graph_bits
from grammar.graph import Graph
from grammar.induction.findings import Finding
from grammar.induction.hierarchy import Remainder

_Link = tuple[int, int, int]
"""(edge, the instance that it leaves, the instance that it enters)"""


def with_recursion(finding: Finding, remainder: Remainder) -> Iterator[Finding]:
    """Each way to chain a finding's instances by one kind of edge."""
    interface = remainder.interface_of(finding.nodes[0])
    for (leaves, enters, _, directed), links in _links(finding, remainder).items():
        chains, used = _chains(len(finding.nodes), links, symmetric=not directed and leaves == enters)
        pattern, size = finding.pattern, len(finding.pattern.labels)
        link = remainder.graph.edges[used[0]].between(leaves, size)
        longer = Graph((*pattern.labels, ""), (*pattern.edges, link))
        labels = remainder.index.label_count
        bits = (
            graph_bits(longer, labels) - graph_bits(pattern, labels) + choice_bits([len(used), len(chains)])
        )
        chained = replace(finding, chains=chains, links=tuple(used), extra_bits=finding.extra_bits + bits)
        # A chain takes the place of one instance, so it must look like one from outside.
        if all(remainder.interface_of(group) == interface for group in chained.groups()):
            yield chained


def _links(finding: Finding, remainder: Remainder) -> dict[tuple[int, int, Hashable, bool], list[_Link]]:
    """The edges between instances, by the pattern's nodes that they join and by their kind."""
    homes = {
        node: (place, number)
        for number, instance in enumerate(finding.nodes)
        for place, node in enumerate(instance)
    }
    links = defaultdict(list)
    for node in homes:
        for number in remainder.index.incident(node):
            edge = remainder.graph.edges[number]
            if edge.source == node and edge.target in homes:
                ends = [homes[edge.source], homes[edge.target]]
                (leaves, tail), (enters, head) = ends if edge.directed else sorted(ends)
                if tail != head:
                    links[leaves, enters, edge_symbol(edge), edge.directed].append((number, tail, head))
    return links


def _chains(count: int, links: list[_Link], *, symmetric: bool) -> tuple[tuple[list[int], ...], list[int]]:
    """Cover the instances with paths, greedily. Return the paths, and the edges that they use."""
    joined: UnionFind[int] = UnionFind()
    neighbours: list[list[int]] = [[] for _ in range(count)]
    tails, heads, used = set(), set(), []
    for edge, tail, head in links:
        if symmetric:
            has_room = len(neighbours[tail]) < 2 and len(neighbours[head]) < 2
        else:
            has_room = tail not in tails and head not in heads
        if has_room and joined[tail] != joined[head]:
            joined.union(tail, head)
            neighbours[tail].append(head)
            neighbours[head].append(tail)
            tails.add(tail)
            heads.add(head)
            used.append(edge)
    chains, seen = [], set()
    for first in range(count):
        if first not in seen and (len(neighbours[first]) < 2 if symmetric else first not in heads):
            chain = [first]
            seen.add(first)
            while ahead := [number for number in neighbours[chain[-1]] if number not in seen]:
                chain.append(ahead[0])
                seen.add(ahead[0])
            chains.append(chain)
    return tuple(chains), used
