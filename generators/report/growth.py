"""A plan's graph at each step of its derivation, laid over its map."""

import math
from typing import Any

import networkx as nx
import numpy as np

from generators.from_places.plans.model import Way, parts_of_label
from generators.report.wording import one_line
from grammar.graph import Edge
from grammar.model import Grammar, Step
from grammar.rewriting import Rewriting, Trace

_HEADINGS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


def growth_of(
    grammar: Grammar, steps: tuple[int, ...], traced: Trace, plan: "nx.Graph[int]"
) -> dict[str, Any]:
    """A node is there from the step `born` until the step `gone`, and an edge while both its ends are.

    A non-terminal stands where the first area that comes of it will be.
    """
    rewriting, born, gone = Rewriting(grammar), [-1], dict[int, int]()
    edges: dict[Edge, None] = {}
    for at, number in enumerate(steps):
        assert rewriting.current is not None
        gone[rewriting.current], first = at, len(born)
        rewriting.apply(Step(number))
        born += [at] * (len(rewriting.labels) - first)
        edges |= dict.fromkeys(edge for own in rewriting.incident[first:] for edge in own)
    terminals, centres = {node: at for at, node in enumerate(rewriting.finished)}, _centres(traced, plan)
    nodes: list[dict[str, Any]] = []
    parts = []
    for node, label in enumerate(rewriting.labels):
        terminal = traced.uses[gone[node]].node if node in gone else terminals[node]
        nodes.append({"label": one_line(label), "born": born[node], "at": centres[terminal]})
        if node in gone:
            nodes[-1]["gone"] = gone[node]
        elif terminal in plan:
            cells = plan.nodes[terminal]["cells"]
            low, high = np.min(cells, 0), np.max(cells, 0)
            box = [*low.tolist(), *(high - low + 1).tolist()]
            parts.append({"step": born[node], "box": box, "cells": cells, "frame": False})
            nodes[-1]["holds"] = list(map(one_line, parts_of_label(label)[2]))
    links: list[dict[str, Any]] = [
        {"ends": edge[:2], "isRoute": way.is_route, "isLocked": way.is_locked}
        for edge in edges
        for way in [Way.parse(edge.label)]
    ]
    tree = {frozenset(edge[:2]) for edge in traced.graph.edges}
    for pair in sorted({tuple(sorted(ends)) for ends in plan.edges if frozenset(ends) not in tree}):
        # It closes a cycle, and shows once both of its areas do.
        links.append({"ends": [rewriting.finished[end] for end in pair]})
    return {"nodes": nodes, "edges": links, "parts": parts}


def _centres(traced: Trace, plan: "nx.Graph[int]") -> list[tuple[float, float]]:
    """Each terminal's middle cell. A loop has none, and lies beyond the end of the area that it leaves."""
    ways, found = {edge.target: edge for edge in traced.graph.edges}, list[tuple[float, float]]()
    for node in range(len(traced.graph.labels)):
        if node in plan:
            cells = plan.nodes[node]["cells"]
            middle = np.mean(cells, 0).tolist()
            x, y = min(cells, key=lambda cell: math.dist(cell, middle))
        else:
            edge = ways[node]
            heading = np.sum([(0, 0), *(_HEADINGS.get(w, (0, 0)) for w in Way.parse(edge.label).heading)], 0)
            reach = ((np.array(plan.nodes[edge.source]["cells"]) - found[edge.source]) @ heading).max()
            x, y = (found[edge.source] + heading * (reach + 1)).tolist()
        found.append((x + 0.5, y + 0.5))
    return found
