"""A level graph as the grammar reads it: a tree that grows from the start, and the loops that are left."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from generators.from_places.model import Cell
from generators.from_places.plans.model import LOOP, Area, Way
from generators.from_places.plans.territories import interior_of, owners_of
from levelgraph.graphs.place_graph import place_graph
from levelgraph.model.arrays import Ints32
from levelgraph.model.places import VOID, Place
from levelgraph.model.roles import Roles
from levelgraph.play.places.locks import lock_cells
from levelgraph.play.places.moves import beside, hops_between, reach
from levelgraph.play.places.outcomes import play

_MOST_BRANCHES = 15
"""What `induce_trees` allows."""
_WIDEST_PASSAGE = 2
_HELD = ("goal", "key", "enemy", "collectible")


@dataclass(eq=False)
class _Node:
    kind: str
    cells: list[Cell]
    holds_things: bool = False
    is_lock: bool = False
    passage: list[Cell] = field(default_factory=list)
    is_locked: bool = False
    parent: "_Node | None" = None
    children: "list[_Node]" = field(default_factory=list)

    def below(self) -> "list[_Node]":
        found, waiting = [], [self]
        while waiting:
            found.append(waiting.pop())
            waiting += reversed(found[-1].children)
        return found


def tree_of(place: Place, roles: Roles) -> tuple[Area, ...]:
    """The areas that the player gets to, depth first and with the route last. Their sizes are not set."""
    is_side, outcome = roles.player.view == "side", play(place, roles)
    graph = place_graph(place, roles.player)
    nodes = {number: _node(graph, number) for number in graph if "runs" in graph.nodes[number]}
    first = _first(place, roles, nodes, outcome.start)
    if first is None:
        return ()
    _span(graph, nodes, first, place, roles)
    loops = [] if is_side else _loops(graph, nodes, first)
    _absorb_passages(nodes[first])
    for node, passage, beyond in loops:
        if node in nodes[first].below() and len(node.children) < _MOST_BRANCHES:
            node.children.append(_Node(LOOP, beyond, passage=passage, parent=node))
    for node in nodes[first].below():
        if node.is_locked and is_side:
            lock = min(lock_cells(place), key=lambda cells: _nearest(node.passage or node.cells, cells)[0])
            node.passage = list(dict.fromkeys((*node.passage, *lock)))
    return _labelled(nodes[first], place, roles)


def _node(graph: "nx.DiGraph[int]", number: int) -> _Node:
    own = graph.nodes[number]
    things = {graph.nodes[other]["label"] for other in graph[number] if "runs" not in graph.nodes[other]}
    cells = [(x + step, y) for x, y, length in own["runs"] for step in range(length)]
    return _Node(own["label"], cells, bool(things - {"lock"}), own["label"] == "door" and "lock" in things)


def _first(place: Place, roles: Roles, nodes: dict[int, _Node], start: Cell | None) -> int | None:
    """The area where the player first stands."""
    if start is None:
        return max(nodes, key=lambda number: len(nodes[number].cells), default=None)
    steps = reach(place.terrain, [start], roles.player).steps
    found = [
        (steps[y, x], number) for number, node in nodes.items() for x, y in node.cells if steps[y, x] >= 0
    ]
    return min(found)[1] if found else None


def _open_edges(place: Place, roles: Roles, nodes: dict[int, _Node]) -> set[tuple[int, int]] | None:
    """From the side, a jump can pass a lock without standing in it. These edges pass none."""
    locks = place.covered("lock")
    if not locks.any():
        return None
    labels = np.full(locks.shape, -1, np.int32)
    for number, node in nodes.items():
        labels[tuple(np.array(node.cells).T[::-1])] = number
    labels[locks] = -1
    shut = np.where(locks, VOID, place.terrain).astype(np.uint8)
    return {
        (area, labels.flat[cell])
        for area, cell in hops_between(shut, labels, roles.player, labels >= 0).tolist()
    }


def _nearest(one: list[Cell], other: list[Cell]) -> tuple[float, list[Cell], Cell]:
    """How near two areas come, the first's cells that are so near, and the cell across from the middle."""
    far = cdist(one, other, "cityblock")
    rows = np.flatnonzero(far.min(1) == far.min())
    return far.min(), [one[row] for row in rows], other[far[rows[len(rows) // 2]].argmin()]


def _span(graph: "nx.DiGraph[int]", nodes: dict[int, _Node], first: int, place: Place, roles: Roles) -> None:
    """Prim's tree of the shortest moves. It passes a lock only to what has no other way in.

    A game may have moves that our player lacks. So from the side, what is out of reach in the same space
    hangs on the nearest area, and a new map brings it within a jump.
    """
    is_side = roles.player.view == "side"
    open_edges = _open_edges(place, roles, nodes) if is_side else None
    floor = np.zeros(place.terrain.shape, bool)
    floor[nodes[first].cells[0][::-1]] = is_side
    inside = interior_of(place.terrain, floor, is_side)
    left = {number for number, node in nodes.items() if inside[node.cells[0][::-1]]}
    waiting: list[tuple[bool, float, int, int, int]] = [(False, 0, 0, first, -1)]
    done: dict[int, int] = {}
    while waiting or (left and (waiting := _shortest_leap(nodes, done, left))):
        is_locked, _, depth, number, parent = heapq.heappop(waiting)
        if number in done or (parent >= 0 and len(nodes[parent].children) == _MOST_BRANCHES):
            continue
        node, done[number] = nodes[number], depth
        left.discard(number)
        if parent >= 0:
            node.parent, node.is_locked = nodes[parent], is_locked
            nodes[parent].children.append(node)
        for other in graph[number]:
            if other in nodes and other not in done:
                is_shut = nodes[other].is_lock or (
                    open_edges is not None and (number, other) not in open_edges
                )
                far = _nearest(node.cells, nodes[other].cells)[0] - nodes[other].is_lock * 2
                heapq.heappush(waiting, (is_shut and not node.is_lock, far, depth + 1, other, number))


def _shortest_leap(
    nodes: dict[int, _Node], done: dict[int, int], left: set[int]
) -> list[tuple[bool, float, int, int, int]]:
    sources = [(n, cell) for n in done if len(nodes[n].children) < _MOST_BRANCHES for cell in nodes[n].cells]
    targets = [(n, cell) for n in sorted(left) for cell in nodes[n].cells]
    far, nearest = KDTree([cell for _, cell in sources]).query([cell for _, cell in targets], p=1)
    parent = sources[nearest[far.argmin()]][0]
    return [(False, 0, done[parent] + 1, targets[far.argmin()][0], parent)]


def _is_passage(node: _Node) -> bool:
    return node.is_lock or (
        node.kind in ("door", "corridor") and not node.holds_things and len(node.children) < 2
    )


def _loops(
    graph: "nx.DiGraph[int]", nodes: dict[int, _Node], first: int
) -> list[tuple[_Node, list[Cell], list[Cell]]]:
    """From the top: each edge outside the tree, as the room it leaves, its passage and what lies beyond."""
    inside, found = set(nodes[first].below()), []
    for one, other in ((nodes.get(a), nodes.get(b)) for a, b in graph.edges if a < b):
        if one in inside and other in inside and one.parent is not other and other.parent is not one:
            if _is_passage(other) and not other.children:
                one, other = other, one
            passage: list[_Node] = []
            while one.parent and _is_passage(one) and len(one.children) == bool(passage):
                passage.append(one)
                one = one.parent
            if passage and passage[-1] in one.children:
                one.children.remove(passage[-1])
            if not any(node.is_lock for node in (*passage, one, other)):
                found.append((one, [cell for node in passage for cell in node.cells], other.cells))
    return found


def _absorb_passages(root: _Node) -> None:
    """A door or an empty corridor is part of an edge. A lock that shuts off nothing is dropped."""
    for node in reversed(root.below()[1:]):
        assert node.parent
        if _is_passage(node) and (node.children or node.is_lock):
            node.parent.children.remove(node)
            if node.children:
                heir, *others = sorted(node.children, key=lambda child: _nearest(node.cells, child.cells)[0])
                heir.parent, heir.passage = node.parent, node.cells + heir.passage
                heir.is_locked |= node.is_locked
                node.parent.children.append(heir)
                for other in others[: _MOST_BRANCHES - len(heir.children)]:
                    other.parent = heir
                    heir.children.append(other)


def _holds(nodes: list[_Node], owners: Ints32, place: Place, roles: Roles) -> dict[_Node, list[str]]:
    """A thing is its cell's owner's, unless it lies where the player cannot take it from there."""
    holds: dict[_Node, list[str]] = {node: [] for node in nodes}
    holds[nodes[0]] += ["start"] * bool(place.having("start"))
    (height, width), player = owners.shape, roles.player
    standing = np.zeros(owners.shape, bool)
    standing[nodes[0].cells[0][::-1]] = True
    is_near = beside(interior_of(place.terrain, standing, player.view == "side"))
    for role in _HELD:
        for spot in place.having(role):
            x, y = min(max(spot.box.foot[0], 0), width - 1), min(max(spot.box.foot[1], 0), height - 1)
            node = nodes[owners[y, x]]
            is_in_reach = (
                _nearest(node.cells, [(x, y)])[0]
                <= player.jump_height + player.jump_distance + max(spot.box[2:]) + 1
            )
            if (
                is_near[y, x]
                and (is_in_reach or role not in ("goal", "key"))
                and (role == "key" or role not in holds[node])
            ):
                holds[node].append(role)
    return holds


def _labelled(root: _Node, place: Place, roles: Roles) -> tuple[Area, ...]:
    is_side, nodes = roles.player.view == "side", root.below()
    owners = owners_of(place.terrain, list(_areas(nodes, {}, set(), is_side)), is_side)
    holds = _holds(nodes, owners, place, roles)
    areas, far = [node for node in nodes if node.kind != LOOP], {root: 0.0}
    for node in areas[1:]:
        assert node.parent
        far[node] = far[node.parent] + math.dist(np.mean(node.cells, 0), np.mean(node.parent.cells, 0))
    end: _Node | None = max([node for node in areas if "goal" in holds[node]] or areas, key=far.__getitem__)
    route = set()
    while end:
        route.add(end)
        end = end.parent
    for node in nodes:
        node.children.sort(key=lambda child: (child in route, len(child.below())))
    return tuple(_areas(root.below(), holds, route, is_side))


def _areas(
    nodes: list[_Node], holds: dict[_Node, list[str]], route: set[_Node], is_side: bool
) -> Iterator[Area]:
    numbers = {node: number for number, node in enumerate(nodes)}
    for node in nodes:
        way, port = Way("", ()), node.cells[len(node.cells) // 2]
        if node.parent:
            _, ports, arrival = _nearest(node.parent.cells, node.cells + node.passage * (not is_side))
            port = ports[len(ports) // 2]
            way = _hop(node.parent, node, port, arrival) if is_side else _walk(port, arrival, len(ports))
            way = way._replace(is_locked=node.is_locked, is_route=node in route)
        kind = node.kind if is_side or node.kind != "door" else "corridor"
        cells = () if kind == LOOP else tuple(node.cells)
        parent = numbers[node.parent] if node.parent else -1
        yield Area(kind, "", tuple(holds.get(node, ())), parent, way, port, cells, tuple(node.passage))


def _heading(across: float, down: float) -> tuple[str, ...]:
    return ("left", "right")[across > 0 :][: across != 0] + ("up", "down")[down > 0 :][: down != 0]


def _hop(parent: _Node, node: _Node, port: Cell, arrival: Cell) -> Way:
    across, down = arrival[0] - port[0], arrival[1] - port[1]
    if not across and node.kind != "ladder":
        # Off one end of the platform, onto a floor that runs on below it.
        xs = [x for x, _ in parent.cells]
        across = (port[0] == max(xs)) - (port[0] == min(xs))
    move = (
        "climb"
        if "ladder" in (parent.kind, node.kind)
        else "step"
        if abs(across) <= 1 >= abs(down)
        else "jump"
    )
    return Way(move, _heading(across, down))


def _walk(port: Cell, arrival: Cell, breadth: int) -> Way:
    move = "passage" if breadth <= _WIDEST_PASSAGE else "opening"
    return Way(move, _heading(arrival[0] - port[0], arrival[1] - port[1])[:1])


def distance_of(area: Area) -> float:
    """From the port to the nearest cell."""
    return min((math.dist(area.port, cell) for cell in area.cells), default=1)
