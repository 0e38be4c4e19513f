"""Which rules of a grammar, perhaps an edited one, can never finish."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import networkx as nx

from grammar.model import Production


def endless_rules(productions: Sequence[Production], symbols: Collection[str], start: str) -> list[str]:
    """The rules that the start can come to and that derive no finished graph, the root cause first."""
    used = [production for production in productions if production.weight]
    needs = [{label for label in production.graph.labels if label in symbols} for production in used]
    uses: nx.DiGraph[str] = nx.DiGraph()
    uses.add_nodes_from(symbols)
    waiting = defaultdict(list)
    for number, production in enumerate(used):
        for symbol in sorted(needs[number]):
            uses.add_edge(production.symbol, symbol)
            waiting[symbol].append(number)

    endless = {start, *nx.descendants(uses, start)}
    finished = [production.symbol for production, need in zip(used, needs, strict=True) if not need]
    while finished:
        symbol = finished.pop()
        endless.discard(symbol)
        for number in waiting.pop(symbol, ()):
            needs[number].remove(symbol)
            if not needs[number]:
                finished.append(used[number].symbol)
    return [symbol for symbol in nx.dfs_postorder_nodes(uses, start) if symbol in endless]
