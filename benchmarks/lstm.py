"""The cost of the LSTM generator, and its metrics over diversity, as Markdown tables.

python benchmarks/lstm.py CORPUS FOLDER. Models that are in FOLDER already are not trained again.
"""

import sys
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from processes import cost_of, run_once

import generators
import levelgraph

KINDS = ("column", "character")
DIVERSITIES = (0.2, 0.5, 1, 1.2, "increasing")
METRICS = (
    "consistency",
    "leniency",
    "linearity",
    "density",
    "pattern_density",
    "pattern_variation",
    "column_variation",
    "longest_copy",
)


def costs(corpus: str, model: Path, kind: str) -> None:
    if not model.exists():
        print(
            f"{kind:9} train    ",
            run_once("train", "lstm", corpus, "--tokens", kind, "--seed", 1, "-o", model),
        )
    with TemporaryDirectory() as scratch:
        words = ("generate", model, "--count", 100, "--length", 200, "--seed", 1, "-o", scratch)
        print(f"{kind:9} generate ", cost_of(*words, repeats=1), flush=True)


def print_row(label: str, levels: list[levelgraph.Level], corpus: levelgraph.Corpus) -> None:
    rows = levelgraph.measure(levels, corpus.game, set="lstm", corpus=corpus)
    for row, style in zip(
        rows, levelgraph.measure(levels, corpus.game, set="style", corpus=corpus), strict=True
    ):
        row["longest_copy"] = style["longest_copy"]
    completable = fmean(levelgraph.check(level, corpus.game).completable for level in levels)
    means = " | ".join(f"{fmean(row[name] for row in rows):.2f}" for name in METRICS)
    print(f"| {label} | {completable:.2f} | {means} |", flush=True)


def main(source: str, folder: str) -> None:
    for kind in KINDS:
        costs(source, Path(folder, kind), kind)
    corpus = levelgraph.load_corpus(source)
    print(f"\n| Levels | completable | {' | '.join(METRICS)} |\n" + "|---" * (len(METRICS) + 2) + "|")
    print_row("the corpus", list(corpus), corpus)
    for kind in KINDS:
        model = generators.LstmGenerator.load(Path(folder, kind))
        for diversity in DIVERSITIES:
            levels = model.with_diversity(diversity).sample(100, length=200, seed=1, checked=False)
            print_row(f"{kind}, {diversity}", levels, corpus)
        print_row(f"{kind}, 1, checked", model.sample(100, length=200, seed=1), corpus)


if __name__ == "__main__":
    main(*sys.argv[1:])
