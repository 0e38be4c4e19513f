"""Generated dungeons beside the ones that they were learned from.

python benchmarks/missions.py [GRAPHS [COUNT]]

By default 200 dungeons are set beside zelda-graphs. Degrees count neighbouring rooms, cycles are those of a
minimum cycle basis, and a two-way door is two edges. A room's surroundings are the labelled rooms within two
doors. They are new if no original has them, or for an original, if no other has.
"""

import sys
import time
from collections import Counter
from statistics import mean, median

import data
import networkx as nx

from generators import GraphGenerator
from generators.from_graphs.sources import gather_graphs


def figures(graphs, mission):
    shapes = [nx.Graph(graph) for graph in graphs]
    for shape in shapes:
        shape.remove_edges_from(list(nx.selfloop_edges(shape)))
    degrees = Counter(min(degree, 5) for shape in shapes for _, degree in shape.degree)
    cycles = [len(cycle) for shape in shapes for cycle in nx.minimum_cycle_basis(shape)]
    found = {
        "rooms": mean(map(len, shapes)),
        "mean degree": 2 * sum(s.size() for s in shapes) / degrees.total(),
    }
    for degree in range(1, 6):
        found[f"degree {degree}{'+' * (degree == 5)}, %"] = 100 * degrees[degree] / degrees.total()
    found["independent cycles"] = len(cycles) / len(graphs)
    found["independent cycles, median"] = median(shape.size() - len(shape) + 1 for shape in shapes)
    found["rooms in a cycle"] = mean(cycles or [0])
    found["cycles of 4, %"] = 100 * cycles.count(4) / max(len(cycles), 1)
    rooms = [label for graph in graphs for _, label in graph.nodes(data="label")]
    doors = [label for graph in graphs for _, _, label in graph.edges(data="label")]
    for kind, labels in (("rooms", rooms), ("edges", doors)):
        for mark, count in Counter(mark for label in labels for mark in mission.marks(label)).most_common():
            found[f"{kind} `{mark}`"] = count / len(graphs)
    return found


def surroundings(graph, radius):
    """A hash of what lies within `radius` doors of each room."""
    hashes = nx.weisfeiler_lehman_subgraph_hashes(nx.Graph(graph), node_attr="label", iterations=radius)
    return [each[-1] for each in hashes.values()]


def new_share(graphs, others, radius=2):
    known = {each for graph in others for each in surroundings(graph, radius)}
    return mean(each not in known for graph in graphs for each in surroundings(graph, radius))


def main(source="zelda-graphs", count=200):
    originals = [graph for graph, _ in gather_graphs(data.fetched(source))]
    generator = GraphGenerator().fit(originals)
    began = time.process_time()
    batch = generator.sample(int(count), seed=1)
    seconds = time.process_time() - began
    real, made = figures(originals, generator.mission), figures(batch, generator.mission)
    print("| In a dungeon | Originals | Generated |\n|---|---|---|")
    for name, value in real.items():
        if value >= 0.1:  # Rarer marks are slips of typing.
            print(f"| {name} | {value:.2f} | {made.get(name, 0):.2f} |")
    held_out = mean(new_share([one], [g for g in originals if g is not one]) for one in originals)
    print(
        f"| rooms with new surroundings, % | {100 * held_out:.0f} | {100 * new_share(batch, originals):.0f} |"
    )
    print(f"\n{batch.attempts / len(batch):.1f} attempts and {1000 * seconds / len(batch):.0f} ms a dungeon")


if __name__ == "__main__":
    main(*sys.argv[1:])
