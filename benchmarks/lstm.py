"""The LSTM's metrics over diversity and training settings, and its cost, as a Markdown table.

    python benchmarks/lstm.py mario-overworld FOLDER [MODEL...]

Each row holds the means of 100 levels of 200 slices, sampled as by `--unchecked` unless it says "checked".
Where a metric compares with the corpus, the corpus's row compares each level with the others. A model that
FOLDER holds already is not trained again. MODEL chooses among:
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import data
from processes import run_once

import generators
import levelgraph
from levelgraph.metrics import lstm

MODELS = {
    "column": ("--seed", 1),
    "column-seed-2": ("--seed", 2),
    "no-hard-jumps": ("--seed", 1, "--no-hard-jumps"),
    "subsequence-16": ("--seed", 1, "--subsequence", 16, "--step", 2),
    "character": ("--seed", 1, "--tokens", "character"),
}
OTHER_DIVERSITIES = dict.fromkeys(("column", "character"), (0.2, 0.5, 1.2, "increasing"))


def train(corpus: str, path: Path) -> None:
    print(f"{path.name:15} train   ", run_once("train", "lstm", corpus, *MODELS[path.name], "-o", path))
    with TemporaryDirectory() as scratch:
        words = ("generate", path, "--count", 100, "--length", 200, "--seed", 1, "-o", scratch)
        print(f"{path.name:15} generate", run_once(*words), flush=True)


def main(corpus: str, folder: str, *names: str) -> None:
    corpus, sets = data.fetched(corpus), {}
    for name in names or MODELS:
        if not (path := Path(folder, name)).exists():
            train(corpus, path)
        model = generators.LstmGenerator.load(path)
        sets[f"{name}, checked"] = model.sample(100, length=200, seed=1)
        for diversity in (1, *OTHER_DIVERSITIES.get(name, ())):
            varied = model.with_diversity(diversity)
            sets[f"{name}, {diversity}"] = varied.sample(100, length=200, seed=1, checked=False)
    suited = [f"lstm.{one.name}" for one in lstm.METRICS if not (one.obstacle and one.obstacle(model.game))]
    found = levelgraph.compare(corpus, sets, metrics=["completable", *suited, "longest_copy"], plots=[])
    print(f"\n| Levels | {' | '.join(found.metrics)} |\n" + "|---" * (len(found.metrics) + 1) + "|")
    for row in found.summary():
        means = ("" if row[name] is None else f"{row[name]:.2f}" for name in found.metrics)
        print(f"| {row['name']} | {' | '.join(means)} |")


if __name__ == "__main__":
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(MODELS):
        sys.exit(f"{__doc__}{', '.join(MODELS)}")
    main(*sys.argv[1:])
