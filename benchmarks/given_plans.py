"""Build large plans from the bundled keep: python benchmarks/given_plans.py [RANDOM_PLANS]

The random plans, by default 20, have 40 rooms, 5 loops and 6 locks. Times are the CPU seconds of the whole
command `levelgraph generate --plan`. `floor` is the share of the map that rooms take.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import networkx as nx

import generators
import levelgraph

sys.path.append(str(Path(__file__).parents[1] / "tests/support"))
from plan_graphs import random_plan, with_ends


def plans(count: int) -> "dict[str, nx.Graph[Any]]":
    shapes = {
        "grid": nx.grid_2d_graph(6, 7),
        "star": nx.star_graph(39),
        "chain": nx.path_graph(40),
        "tree": nx.balanced_tree(3, 3),
        "ladder": nx.ladder_graph(20),
        "ring with a lock": nx.cycle_graph(40),
        "dodecahedron": nx.dodecahedral_graph(),
    }
    found = {name: with_ends(graph) for name, graph in shapes.items()}
    found["ring with a lock"].edges[0, 39]["label"] = "lock"
    found["ring with a lock"].nodes[10]["label"] = "key"
    return found | {f"random {seed}": random_plan(40, 5, 6, seed) for seed in range(count)}


def built(folder: Path, plan: "nx.Graph[Any]") -> "tuple[float, dict[str, Any] | None]":
    """The time, and the plan that was written if the command succeeded."""
    levelgraph.write_graph(plan, folder / "plan.dot")
    with tempfile.TemporaryDirectory() as output:
        words = ["generate", "keep.json", "--plan", "plan.dot", "--count", "1", "--seed", "1", "-o", output]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(
            [sys.executable, "-m", "levelgraph", *words], cwd=folder, stdout=subprocess.DEVNULL, check=False
        )
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        return seconds, next((json.loads(file.read_text()) for file in Path(output).glob("plans/*")), None)


def main(count: str = "20") -> None:
    times, failures = [], 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        generators.GrammarGenerator().fit(levelgraph.load_corpus("keep")).save(folder / "keep.json")
        built(folder, with_ends(nx.path_graph(3)))  # This compiles the kernels.
        for name, plan in plans(int(count)).items():
            seconds, written = built(folder, plan)
            times.append(seconds)
            if written is None:
                failures += 1
                print(f"{name}: not built, {seconds:.1f} s", flush=True)
                continue
            width, height = written["graph"]["width"], written["graph"]["height"]
            floor = sum(len(node["cells"]) for node in written["nodes"]) / (width * height)
            lengths = [len(edge["cells"]) for edge in written["edges"]]
            print(
                f"{name}: {seconds:.1f} s, {width} x {height}, floor {floor:.2f}, "
                f"corridors of {statistics.median(lengths):.0f} cells and at most {max(lengths)}",
                flush=True,
            )
    print(
        f"{len(times) - failures} of {len(times)} built. "
        f"Median {statistics.median(times):.1f} s, most {max(times):.1f} s."
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
