"""Random labelled graphs of every networkx kind, and a way to compare them exactly."""

from collections import Counter

import networkx as nx
from hypothesis import strategies as st


@st.composite
def labelled_graphs(draw, most_nodes=14, kinds=(nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)):
    graph = draw(st.sampled_from(kinds))()
    labels = draw(st.lists(st.sampled_from("abS"), min_size=1, max_size=most_nodes))
    graph.add_nodes_from((node, {"label": label}) for node, label in enumerate(labels))
    ends = st.integers(0, len(labels) - 1)
    for source, target, label in draw(st.lists(st.tuples(ends, ends, st.sampled_from("xy")), max_size=25)):
        graph.add_edge(source, target, label=label)
    return graph


def content(graph):
    """A graph's named nodes and its edges with their multiplicity, whatever its class."""

    def edge(u, v, data):
        ends = (u, v) if data.get("directed", graph.is_directed()) else frozenset((u, v))
        return ends, data.get("label", ""), tuple(data.get("offset", ()))

    return dict(graph.nodes(data="label")), Counter(edge(*each) for each in graph.edges(data=True))


def triangles(corners, chained=False):
    """Triangles a-b-?, one for each label in `corners`."""
    graph = nx.DiGraph()
    for number, corner in enumerate(corners):
        a, b, c = range(3 * number, 3 * number + 3)
        graph.add_nodes_from([(a, {"label": "a"}), (b, {"label": "b"}), (c, {"label": corner})])
        graph.add_edges_from([(a, b), (a, c), (b, c)], label="side")
        if chained and number:
            graph.add_edge(a - 3, a, label="next")
    return graph
