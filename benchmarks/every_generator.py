"""One `compare` table with every generator: python benchmarks/every_generator.py CORPUS FOLDER

Each runs with its defaults and seed 1. Models and levels are kept in FOLDER, and not made again.
"""

import sys
from pathlib import Path

from processes import run_once

import levelgraph

MODELS = {
    "grammar": ("induce",),
    "priors": ("induce", "--from", "priors"),
    "ngram": ("ngram", "-n", 3),
    "lstm-column": ("train", "lstm", "--seed", 1),
    "lstm-character": ("train", "lstm", "--tokens", "character", "--seed", 1),
    "vae": ("train", "vae", "--seed", 1),
}
SEARCHES = {
    "gram-elites": None,
    "guided": None,
    "standard": None,
    "ngram": None,
    "grammar": "grammar",
    "playmapper": None,
    "vae": "vae",
}
METRICS = (
    "size",
    "completable",
    "pattern_divergence",
    "longest_copy",
    "novelty",
    "linearity",
    "leniency",
    "unreachable_items",
)


def main(corpus, folder):
    made = {}
    for name, words in MODELS.items():
        model, made[name] = Path(folder, f"{name}.json"), Path(folder, name)
        if not model.exists():
            run_once(*words, corpus, "-o", model)
        if not made[name].exists():
            run_once("generate", model, "--count", 100, "--length", 200, "--seed", 1, "-o", made[name])
    for name, model in SEARCHES.items():
        output = Path(folder, f"elites-{name}")
        made[f"elites {name}"] = output / "levels"
        if not output.exists():
            options = ("--model", Path(folder, f"{model}.json")) if model else ()
            run_once("elites", corpus, "--algorithm", name, *options, "--seed", 1, "-o", output)
    sets = {name: levelgraph.load_corpus(path).levels for name, path in made.items()}
    print(f"| Source | levels | {' | '.join(METRICS)} |")
    for row in levelgraph.compare(corpus, sets, metrics=METRICS).summary():
        print(f"| {row['name']} | {row['levels']} | {' | '.join(f'{row[name]:.2f}' for name in METRICS)} |")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
