"""Time `mine` beside SUBDUE, and on graphs that are hard for it.

python benchmarks/mining.py subdue SUBDUE [GRAPH.g...]
python benchmarks/mining.py hard
python benchmarks/mining.py scaling

SUBDUE is the path of Cook and Holder's program, version 5.2.2: https://github.com/gromgull/subdue. It runs
with its default stopping rule, and with -prune, which stops far sooner. Without GRAPH.g, the
graphs are the level graphs of mario-overworld, and 21,000 edges of those of levels generated from it.

Times are CPU seconds. A search is `grammar.mine` on graphs in memory, after the kernels are loaded. A whole
command includes starting Python, loading the kernels and reading the file. SUBDUE's are of its whole process.
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import data
import networkx as nx
from processes import children_seconds

import grammar
import levelgraph
from generators import GrammarGenerator
from grammar.canonical import canonical

LARGE_EDGES = 21_000
MOST_ROUNDS, ENOUGH_SECONDS = 5, 20


def timed(job, *arguments):
    canonical.cache_clear()
    start = time.process_time()
    return job(*arguments), time.process_time() - start


def peak_megabytes(job, *arguments):
    canonical.cache_clear()
    tracemalloc.start()
    job(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def generated_graphs(corpus, count):
    levels = GrammarGenerator().fit(corpus).sample(count, length=200, seed=1)
    return [levelgraph.level_graph(level, corpus.game) for level in levels]


def whole_command(*words):
    """Its best value, and its seconds."""
    before = children_seconds()
    output = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    seconds = children_seconds() - before
    return re.search(r"[Vv]alue (?:= )?([\d.]+)", output)[1], seconds


def side_by_side(binary, path):
    """The runs take turns, so that a busy machine slows all alike. Each time is a median."""
    graphs, negatives = levelgraph.read_graphs(path), levelgraph.read_graphs(path, negative=True)

    def search():
        mining, seconds = timed(lambda: grammar.mine(graphs, negatives=negatives))
        return f"{mining.substructures[0].value:.5f}", seconds

    ours = {
        "search": search,
        "whole command": lambda: whole_command(sys.executable, "-m", "levelgraph", "mine", path),
    }
    theirs = {
        "subdue -prune": lambda: whole_command(binary, "-prune", path),
        "subdue": lambda: whole_command(binary, path),
    }
    values, times = {}, {name: [] for name in ours | theirs}
    for _ in range(MOST_ROUNDS):
        for name, job in (ours | theirs).items():
            if sum(times[name]) < ENOUGH_SECONDS:
                values[name], seconds = job()
                times[name].append(seconds)
    medians = {name: statistics.median(each) for name, each in times.items()}
    print(
        f"{Path(path).name}: {sum(map(len, graphs)):,} nodes, {sum(map(nx.number_of_edges, graphs)):,} edges"
    )
    for name, seconds in medians.items():
        ratios = [f"{seconds / medians[own]:.2f} times the {own}" for own in ours if name in theirs]
        print(f"    {name}: {values[name]} in {seconds:.2f} s", *ratios, sep=", ", flush=True)


def subdue(binary, *paths):
    for path in paths:
        side_by_side(binary, path)
    if paths:
        return
    corpus, large = data.load("mario-overworld"), nx.DiGraph()
    small = nx.disjoint_union_all(levelgraph.level_graph(level, corpus.game) for level in corpus)
    for graph in generated_graphs(corpus, 100):
        if large.size() < LARGE_EDGES:
            large = nx.disjoint_union(large, graph)
    with tempfile.TemporaryDirectory() as folder:
        for name, graph in {"real": small, "generated": large}.items():
            levelgraph.write_graph(graph, path := f"{folder}/{name}.g")
            side_by_side(binary, path)


def hard():
    """Graphs of one label have very many embeddings, and twins have one very large common part."""
    twin = nx.gnm_random_graph(200, 3000, seed=1)
    nx.set_node_attributes(twin, {node: f"n{node}" for node in twin}, "label")
    cases = {
        "grid of 30 x 30": nx.grid_2d_graph(30, 30),
        "star of 2,000 leaves": nx.star_graph(2000),
        "clique of 40 nodes": nx.complete_graph(40),
        "twins of 3,000 edges": [twin, twin],
    }
    for name, graphs in cases.items():
        mining, seconds = timed(grammar.mine, graphs)
        best, bound = mining.substructures[0], "met" if mining.bounded else "not met"
        print(
            f"{name}: {best.value:.3f} with {best.pattern.size()} edges in {seconds:.2f} s; "
            f"the bound of {mining.most_instances} instances is {bound}",
            flush=True,
        )


def scaling():
    """`grammar.induce` on level graphs. scaling.py has the commands that take levels."""
    graphs = generated_graphs(data.load("mario-overworld"), 80)
    grammar.induce(graphs[:1])
    for count in (8, 80):
        seconds, megabytes = (
            timed(grammar.induce, graphs[:count])[1],
            peak_megabytes(grammar.induce, graphs[:count]),
        )
        print(f"{count} level graphs: {seconds:.2f} s, {megabytes:.1f} MB", flush=True)


if __name__ == "__main__":
    job, *words = sys.argv[1:] or [""]
    if job not in ("subdue", "hard", "scaling") or bool(words) != (job == "subdue"):
        sys.exit(__doc__)
    # These load the kernels.
    grammar.mine(nx.grid_2d_graph(4, 4), most_instances=2)
    grammar.mine(nx.complete_graph(8), limit=9)
    {"subdue": subdue, "hard": hard, "scaling": scaling}[job](*words)
