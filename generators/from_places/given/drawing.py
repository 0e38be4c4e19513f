"""A drawing of a plan with few crossings, from which the search for its arrangement starts."""

import networkx as nx
import numpy as np
from networkx.algorithms.planar_drawing import triangulate_embedding
from numpy.typing import NDArray

from levelgraph.model.arrays import Floats, Ints

Points = NDArray[np.complex128]
"""The nodes' places as x + iy, in edges' lengths."""
_STARTS, _ROUNDS, _SWEEPS = 4, 80, 300
"""Drawings that are tried, the steps that lower the stress of each, and those that even out a planar one."""
_MOST_EVENED = 100
"""Evening out takes too long for more nodes."""
_CLEARANCE = 0.8
"""How far a node should be from each edge that is not its own."""
_SAFE_STEP = 0.3
"""The share of the way to an edge that a node, and that edge, may move at once. They then cannot meet."""
_TINY = 1e-9


def drawing_of(graph: "nx.Graph[int]", rng: np.random.Generator, *, is_planar: bool) -> Points:
    """With `is_planar`, no edges cross even if some must be long."""
    if len(graph) < 3:
        return np.arange(len(graph), dtype=complex)
    edges, apart = np.array(graph.edges), nx.floyd_warshall_numpy(graph)
    drawings = (_least_stress(apart, rng) for _ in range(_STARTS))
    points: Points = min(drawings, key=lambda points: _crossings(points, edges))
    if is_planar and len(graph) <= _MOST_EVENED and _crossings(points, edges):
        points = evened(graph, _tutte(graph, rng))
    steps = points[edges[:, 0]] - points[edges[:, 1]]
    # Turned so that most edges run across or down, and so that it is wider than high.
    points = (points - points.mean()) * np.exp(-1j * np.angle((steps**4).sum()) / 4)
    points *= 1j if np.ptp(points.imag) > np.ptp(points.real) else 1
    return points


def _weights(apart: Floats) -> Floats:
    return 1 / np.where(apart, apart, np.inf) ** 2


def _least_stress(apart: Floats, rng: np.random.Generator) -> Points:
    """By stress majorisation, from a random start."""
    weights = _weights(apart)
    points: Points = rng.normal(size=(len(apart), 2)) @ np.array((1, 1j))
    inverse = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / len(apart))
    for _ in range(_ROUNDS):
        away = points[:, None] - points
        points = (inverse * (weights * apart * away / np.abs(away).clip(_TINY)).sum(1)).sum(1)
    return points


def _tutte(graph: "nx.Graph[int]", rng: np.random.Generator) -> Points:
    """As many nodes as can be on a circle, and each other one amid its neighbours. No edges cross in it."""
    # The nodes that can be joined to a further one share a face. Leaves go first, as branches need room.
    outside, hung = len(graph), graph.copy()
    for node in sorted(rng.permutation(outside).tolist(), key=graph.degree):
        hung.add_edge(outside, node)
        if not nx.is_planar(hung):
            hung.remove_edge(outside, node)
    embedding = nx.check_planarity(hung)[1]
    assert isinstance(embedding, nx.PlanarEmbedding)
    filled, _ = triangulate_embedding(embedding)
    rim = list(filled.neighbors_cw_order(outside))
    joined = nx.to_numpy_array(filled, range(outside))
    equations, known = np.diag(joined.sum(1)) - joined, np.zeros(len(graph), complex)
    equations[rim] = np.eye(len(graph))[rim]
    known[rim] = np.sqrt(len(graph)) * np.exp(2j * np.pi * np.arange(len(rim)) / len(rim))
    return np.linalg.solve(equations, known)


def evened(graph: "nx.Graph[int]", points: Points) -> Points:
    """Lower the stress and keep nodes off edges, by steps too short to make a crossing."""
    edges, apart = np.array(graph.edges), nx.floyd_warshall_numpy(graph)
    weights, is_own = _weights(apart), (edges == np.arange(len(graph))[:, None, None]).any(2)
    for _ in range(_SWEEPS if len(graph) <= _MOST_EVENED else 0):
        away = points[:, None] - points
        pulls = (weights * away * (apart / np.abs(away).clip(_TINY) - 1)).sum(1) / weights.sum(1)
        along, off = points[edges[:, 1]] - points[edges[:, 0]], points[:, None] - points[edges[:, 0]]
        off -= along * ((off * along.conj()).real / (np.abs(along) ** 2).clip(_TINY)).clip(0, 1)
        far = np.where(is_own, np.inf, np.abs(off).clip(_TINY))
        pushes = off / far * (_CLEARANCE / far - 1).clip(0)
        steps = (pulls + pushes.sum(1) - (is_own * pushes.sum(0)).sum(1) / 2) / 2
        longest = _SAFE_STEP * np.minimum(far.min(1), np.where(is_own, far.min(0), np.inf).min(1))
        points = points + steps * (longest / np.abs(steps).clip(_TINY)).clip(max=1)
    return points


def _crossings(points: Points, edges: Ints) -> int:
    start, along = points[edges[:, :1]], (points[edges[:, 1:]] - points[edges[:, :1]]).conj()
    first, second = (((points[ends] - start) * along).imag for ends in edges.T)
    is_parted = first * second < -_TINY
    return int(np.count_nonzero(is_parted & is_parted.T)) // 2
