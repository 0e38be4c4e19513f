"""What ten times the input costs: `python benchmarks/scaling.py [COLUMNS] [JOB...]`.

Each job runs on COLUMNS columns, and on ten times as many. The input is new levels from a grammar of
the bundled meadows, so the larger one is no repetition of the smaller. Time is the least CPU time of
two runs, after one that warms up. Memory is the peak that tracemalloc sees, in a run of its own.
`generate-length` makes a level with each of three seeds, because its redraws depend on the seed.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable

import generators
import levelgraph

Job = Callable[[], object]
LEVEL_COLUMNS = 100


def jobs(model: generators.GrammarGenerator, columns: int) -> dict[str, Job]:
    game, level = model.game, model.sample(length=columns, seed=1)[0]
    levels = model.sample(columns // LEVEL_COLUMNS, length=LEVEL_COLUMNS, seed=1)
    corpus = levelgraph.load_corpus(*levels, game=game)
    return {
        "check": lambda: levelgraph.check(level, game),
        "graph": lambda: levelgraph.level_graph(level, game),
        "measure": lambda: levelgraph.measure([level], game),
        "ngram": lambda: generators.NgramGenerator(3).fit(corpus),
        "induce": lambda: generators.GrammarGenerator().fit(corpus),
        "generate-length": lambda: [model.sample(length=columns, seed=seed) for seed in (1, 2, 3)],
        "generate-count": lambda: model.sample(len(levels), length=LEVEL_COLUMNS, seed=2),
        "parse": lambda: generators.explain(model, level),
    }


def seconds(job: Job) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def cost(job: Job) -> tuple[float, float]:
    """Milliseconds and megabytes."""
    least = min(seconds(job) for _ in range(2))
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1000 * least, peak / 1e6


def main(columns: str = "1000", *names: str) -> None:
    model = generators.GrammarGenerator().fit("meadows")
    small, large = jobs(model, int(columns)), jobs(model, 10 * int(columns))
    print("| Job | ms | ms at 10x | Ratio | MB | MB at 10x | Ratio |\n|---|--:|--:|--:|--:|--:|--:|")
    for name in names or small:
        small[name]()
        pairs = zip(cost(small[name]), cost(large[name]), strict=True)
        cells = (f"{one:.2f} | {ten:.2f} | {ten / one:.1f}" for one, ten in pairs)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
