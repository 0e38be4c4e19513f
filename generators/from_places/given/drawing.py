"""A drawing of a plan's cycles with no crossing, by which its areas find their places."""

import networkx as nx
import numpy as np

from levelgraph.model.arrays import Floats, Ints

_STARTS = 4
_SWEEPS = 60
_CLEARANCE = 0.7
"""How far a node should be from each edge that is not its own, in edges' lengths."""


def drawing_of(graph: "nx.Graph[int]", rng: np.random.Generator) -> dict[int, Floats]:
    """The places of the nodes on cycles and between them, in edges' lengths."""
    nodes = list(nx.k_core(graph, 2))
    if not nodes:
        return {}
    core = nx.convert_node_labels_to_integers(graph.subgraph(nodes), label_attribute="node")
    edges, apart = np.array(core.edges), nx.floyd_warshall_numpy(core)
    for _ in range(_STARTS):
        places = np.array(
            list(nx.kamada_kawai_layout(core, pos=dict(enumerate(rng.random((len(core), 2))))).values())
        )
        if not any(_crosses(places, edges, node) for node in core):
            break
    else:
        if nx.is_planar(core):
            places = np.array([nx.planar_layout(core)[node] for node in core])
    places /= np.median(np.hypot(*(places[edges[:, 0]] - places[edges[:, 1]]).T))
    _relax(places, edges, apart, rng)
    steps = (places[edges[:, 0]] - places[edges[:, 1]]) @ (1, 1j)
    # Turned so that most edges run across or down, as corridors do.
    turned = places @ (1, 1j) * np.exp(-1j * np.angle((steps**4).sum()) / 4) * 1j ** rng.integers(4)
    return {
        core.nodes[n]["node"]: np.array([at.real, at.imag]).round(3)
        for n, at in enumerate(turned - turned.mean())
    }


def _relax(places: Floats, edges: Ints, apart: Floats, rng: np.random.Generator) -> None:
    """Lower the stress node by node, by no move that makes a crossing."""
    weights = 1 / np.where(apart, apart, np.inf) ** 2
    for _ in range(_SWEEPS):
        before = places.copy()
        for node in rng.permutation(len(places)).tolist():
            old, away = places[node].copy(), places[node] - places
            ideal = weights[node] @ (
                places + apart[node, :, None] * away / np.hypot(*away.T).clip(1e-6)[:, None]
            )
            step, is_crossed = (
                ideal / weights[node].sum() - old + _push(places, edges, node),
                _crosses(places, edges, node),
            )
            for share in (1, 0.3, 0):
                places[node] = old + share * step
                if is_crossed or not share or not _crosses(places, edges, node):
                    break
        if np.abs(places - before).max() < 0.02:
            return


def _push(places: Floats, edges: Ints, node: int) -> Floats:
    """Away from the edges that pass too near."""
    first, second = places[edges[(edges != node).all(1)].T]
    along = second - first
    shares = (((places[node] - first) * along).sum(1) / (along**2).sum(1).clip(1e-9)).clip(0, 1)
    away = places[node] - first - shares[:, None] * along
    far = np.hypot(*away.T).clip(1e-6)
    found: Floats = ((_CLEARANCE - far).clip(0) / far) @ away
    return found


def _crosses(places: Floats, edges: Ints, node: int) -> bool:
    """Whether one of a node's edges crosses another."""
    is_own = (edges == node).any(1)
    own, others = edges[is_own][:, None], edges[~is_own][None]
    a, b, c, d = (places[ends[..., at]] @ (1, 1j) for ends in (own, others) for at in (0, 1))

    def sides(one: np.ndarray, other: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        found: np.ndarray = ((first - one) * (other - one).conj()).imag * (
            (second - one) * (other - one).conj()
        ).imag
        return found

    return bool(((sides(a, b, c, d) < -1e-12) & (sides(c, d, a, b) < -1e-12)).any())
