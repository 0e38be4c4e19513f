"""Time `mine` beside SUBDUE, and `induce` on a small and a tenfold corpus.

python benchmarks/mining.py subdue SUBDUE_BINARY GRAPH.g CORPUS|LARGE.g
python benchmarks/mining.py scaling CORPUS
python benchmarks/mining.py single-label
python benchmarks/mining.py twins

Times are CPU seconds. A search is `grammar.mine` on graphs in memory, after the kernels are loaded. A whole
command includes starting Python, loading the kernels and reading the file.
"""

import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc

import networkx as nx

import grammar
import levelgraph
from generators import GrammarGenerator
from grammar.canonical import canonical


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


def generated(corpus, count):
    generator = GrammarGenerator().fit(corpus)
    return list(generator.sample(count, length=200, seed=1)), generator.game


def whole_command(*words):
    """Its best value, and its seconds."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return re.search(r"[Vv]alue (?:= )?([\d.]+)", output)[1], seconds


def side_by_side(binary, path, rounds):
    """The runs take turns, so that a busy machine slows all alike. Each time is a median."""
    graphs = levelgraph.read_graphs(path)

    def search():
        mining, seconds = timed(grammar.mine, graphs)
        return f"{mining.substructures[0].value:.5f}", seconds

    jobs = {
        "search": search,
        "subdue -prune": lambda: whole_command(binary, "-prune", path),
        "whole command": lambda: whole_command(sys.executable, "-m", "levelgraph", "mine", path),
    }
    runs = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    found = {name: (runs[0][name][0], statistics.median(run[name][1] for run in runs)) for name in jobs}
    found["subdue"] = whole_command(binary, path)
    print(f"{sum(map(len, graphs)):,} nodes, {sum(graph.size() for graph in graphs):,} edges")
    for name, (value, seconds) in found.items():
        ratios = (f"{seconds / found[ours][1]:.2f} times the {ours}" for ours in ("search", "whole command"))
        print(
            f"    {name}: {value} in {seconds:.2f} s",
            *(ratios if "subdue" in name else ()),
            sep=", ",
            flush=True,
        )


def subdue(binary, path, corpus):
    """The large graph has 21,000 edges, from generated levels. It may also be given as a .g file."""
    side_by_side(binary, path, 7)
    if corpus.endswith(".g"):
        side_by_side(binary, corpus, 3)
        return
    levels, game = generated(corpus, 100)
    large = nx.DiGraph()
    for level in levels:
        if large.size() < 21_000:
            large = nx.disjoint_union(large, levelgraph.level_graph(level, game))
    with tempfile.TemporaryDirectory() as folder:
        levelgraph.write_graph(large, f"{folder}/large.g")
        side_by_side(binary, f"{folder}/large.g", 3)


def twins():
    graph = nx.gnm_random_graph(200, 3000, seed=1)
    nx.set_node_attributes(graph, {node: f"n{node}" for node in graph}, "label")
    mining, seconds = timed(grammar.mine, [graph, graph])
    with tempfile.TemporaryDirectory() as folder:
        levelgraph.write_graph(graph, path := f"{folder}/twin.g")
        whole = whole_command(sys.executable, "-m", "levelgraph", "mine", path, path)[1]
    print(f"{mining.substructures[0].pattern}: search {seconds:.2f} s, whole command {whole:.2f} s")


def scaling(corpus):
    levels, game = generated(corpus, 80)
    graphs = [levelgraph.level_graph(level, game) for level in levels]
    jobs = {
        "fit": lambda count: GrammarGenerator().fit(levelgraph.Corpus(tuple(levels[:count]), game)),
        "induce on level graphs": lambda count: grammar.induce(graphs[:count]),
    }
    for name, job in jobs.items():
        small, large = (timed(job, count)[1] for count in (8, 80))
        print(
            f"{name}, 8 and 80 levels: {small:.2f} and {large:.2f} s, {large / small:.1f} times", flush=True
        )
        small, large = (peak_megabytes(job, count) for count in (8, 80))
        print(f"    {small:.1f} and {large:.1f} MB, {large / small:.1f} times", flush=True)


def single_label():
    graphs = {"grid": nx.grid_2d_graph(30, 30), "star": nx.star_graph(2000), "clique": nx.complete_graph(40)}
    for name, graph in graphs.items():
        mining, seconds = timed(grammar.mine, graph)
        print(
            f"{name}: {mining.substructures[0].value:.3f} in {seconds:.2f} s, bound {mining.most_instances} "
            f"{'met' if mining.bounded else 'not met'}; induce {timed(grammar.induce, graph)[1]:.2f} s",
            flush=True,
        )


if __name__ == "__main__":
    grammar.mine(nx.grid_2d_graph(4, 4), most_instances=2)
    grammar.mine(nx.complete_graph(8), limit=9)
    grammar.induce(nx.grid_2d_graph(4, 4))
    {"subdue": subdue, "scaling": scaling, "single-label": single_label, "twins": twins}[sys.argv[1]](
        *sys.argv[2:]
    )
