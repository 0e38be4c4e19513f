"""Time `mine` beside SUBDUE, and `induce` on a small and a tenfold corpus.

python benchmarks/mining.py subdue SUBDUE_BINARY GRAPH.g CORPUS
python benchmarks/mining.py scaling CORPUS
python benchmarks/mining.py single-label

Times are CPU seconds inside the process, after the kernels are loaded. Ours include reading the file.
"""

import re
import resource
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


def side_by_side(binary, path):
    mining, seconds = timed(lambda: grammar.mine(levelgraph.read_graphs(path)))
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    output = subprocess.run([binary, path], capture_output=True, text=True, check=True).stdout
    theirs = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    value = re.search(r"value = ([\d.]+)", output)[1]
    print(
        f"{levelgraph.read_graph(path)}: {mining.substructures[0].value:.5f} in {seconds:.2f} s, "
        f"SUBDUE {value} in {theirs:.2f} s, {theirs / seconds:.1f} times as fast",
        flush=True,
    )


def subdue(binary, path, corpus):
    """The large graph has ten times the nodes and edges of the given one, from generated levels."""
    side_by_side(binary, path)
    small, large = levelgraph.read_graph(path), nx.DiGraph()
    print(f"induce on it: {timed(grammar.induce, small)[1]:.2f} s", flush=True)
    levels, game = generated(corpus, 100)
    for level in levels:
        if len(large) + large.size() < 10 * (len(small) + small.size()):
            large = nx.disjoint_union(large, levelgraph.level_graph(level, game))
    with tempfile.TemporaryDirectory() as folder:
        levelgraph.write_graph(large, f"{folder}/large.g")
        side_by_side(binary, f"{folder}/large.g")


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
    grammar.induce(nx.grid_2d_graph(4, 4))
    {"subdue": subdue, "scaling": scaling, "single-label": single_label}[sys.argv[1]](*sys.argv[2:])
