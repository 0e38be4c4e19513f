"""One table with every generator: python benchmarks/every_generator.py FOLDER [CORPUS]

Each has its defaults and seed 1, and makes 100 levels of 200 columns with `--unchecked`, so that none drops
a level for being lost. The last column names what an arm still selects by. A search of segments completes
them with padding, and this table plays them bare.

Models and levels are kept in FOLDER, and not made again. The corpus must have the legend of the game `mario`,
and is mario-overworld by default. The neural models need PyTorch.
"""

import sys
from pathlib import Path
from statistics import fmean

import data
from pieces import broken_pieces
from processes import run_once

import levelgraph

MODELS = {
    "grammar": ("induce",),
    "places": ("induce", "--kind", "places"),
    "priors": ("induce", "--from", "priors", "-n", 3),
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
SELECTS = {
    "grammar": "short copies, whole pieces, a platform near each item",
    "places": "a route, little copying",
    **{f"elites {name}": "completion" for name in SEARCHES},
    "elites grammar": "completion, whole pieces, items in reach",
}
METRICS = ("size", "completable", "pattern_divergence", "longest_copy", "novelty", "unreachable_items")


def main(folder, source="mario-overworld"):
    corpus, made = data.load(source), {}
    for name, words in MODELS.items():
        model, made[name] = Path(folder, f"{name}.json"), Path(folder, name)
        if not model.exists():
            run_once(*words, source, "-o", model)
        if not made[name].exists():
            options = ("--count", 100, "--length", 200, "--seed", 1, "--unchecked")
            run_once("generate", model, *options, "-o", made[name])
    for name, model in SEARCHES.items():
        output = Path(folder, f"elites-{name}")
        made[f"elites {name}"] = output / "levels"
        if not output.exists():
            options = ("--model", Path(folder, f"{model}.json")) if model else ()
            run_once("elites", source, "--algorithm", name, *options, "--seed", 1, "-o", output)
    sets = {name: levelgraph.load_corpus(path, game=corpus.game).levels for name, path in made.items()}
    rows = levelgraph.compare(corpus, sets, metrics=METRICS).summary()
    print(f"| Source | levels | {' | '.join(METRICS)} | broken pieces | selects by |")
    for row, levels in zip(rows, (corpus, *sets.values()), strict=True):
        figures = (*(row[name] for name in METRICS), fmean(broken_pieces(level.rows) for level in levels))
        cells = " | ".join(f"{figure:.2f}" for figure in figures)
        print(f"| {row['name']} | {row['levels']} | {cells} | {SELECTS.get(row['name'], '')} |")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
