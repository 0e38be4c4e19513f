"""The 18 experiments of VAE-MAP-Elites, beside the table of Sarkar and Cooper (2021).

    python benchmarks/vae.py FOLDER

Each figure is a mean over seeds, each with a model of its own, which is trained unless FOLDER holds it. Our
two searches share the models and make 100,000 evaluations each, so they can be compared with each other. The
published figures come from another network, other agents, segments with a drawn path, and another measure of
symmetry, so they give only the scale. A search's CPU time leaves out start-up, compiling and writing files.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import data
import numpy as np

import generators
from generators.neural.vae.sources import load_games

MAPS = (("density", "nonlinearity"), ("symmetry", "similarity"), ("elements",))
BLENDED = ("mario", "icarus", "megaman")
# Sarkar and Cooper (2021): for each map, the QD-score, the coverage and the percent optimal.
PAPER = {
    "mario": ((2341.81, 14.03, 97.48), (2726, 32.14, 98.97), (32, 100, 100)),
    "icarus": ((5631.81, 41.91, 67.4), (2660.31, 32.48, 94.22), (16, 100, 100)),
    "megaman": ((7245.94, 48.29, 89.26), (5239.06, 62.9, 97.75), (30, 93.75, 100)),
    "castlevania": ((1849.38, 11.24, 97.97), (1353.63, 16.17, 97.81), (104, 81.25, 100)),
    "ninja-gaiden": ((1955.94, 11.92, 97.69), (1237.13, 14.8, 98.41), (32, 100, 100)),
    "blend": ((8267.31, 49.64, 99.66), (5262, 62.22, 99.72), (455, 88.87, 100)),
}


def train(sources, model, seed):
    words = [sys.executable, "-m", "levelgraph", "train", "vae", *sources, "-o", model, "--seed", str(seed)]
    _, status, usage = os.wait4(subprocess.Popen(words).pid, 0)
    if status:
        sys.exit(f"Training {model} failed.")
    print(f"Training: {usage.ru_utime + usage.ru_stime:.0f} CPU s, {usage.ru_maxrss // 1024} MB", flush=True)


def searched(corpus, algorithm, model, behaviours, seed):
    start = time.process_time()
    found = generators.search_elites(
        corpus, algorithm, model=model, behaviours=behaviours, seed=seed, workers=1
    )
    return found.qd_score, 100 * found.coverage, found.percent_optimal, time.process_time() - start


def main(folder, domains, seeds):
    print("Coverage in percent, QD-score and percent optimal: as published, by vae, and by vae-cma-mae.")
    for domain in domains:
        sources = [data.fetched(name) for name in (BLENDED if domain == "blend" else [domain])]
        paths = {seed: Path(folder, f"{domain}-{seed}.vae") for seed in range(seeds)}
        for seed, path in paths.items():
            if not path.exists():
                train(sources, path, seed)
        corpus = load_games(*sources)
        generators.search_elites(corpus, "vae-cma-mae", model=paths[0], iterations=300)  # It compiles.
        for behaviours, (qd_score, coverage, optimal) in zip(MAPS, PAPER[domain], strict=True):
            row, seconds = (
                [domain, ", ".join(behaviours), f"{coverage:.1f} | {qd_score:,.0f} | {optimal:.0f}"],
                [],
            )
            for algorithm in ("vae", "vae-cma-mae"):
                runs = [searched(corpus, algorithm, path, behaviours, seed) for seed, path in paths.items()]
                scores, coverages, optimals, times = np.array(runs).T
                spread = f" ({coverages.min():.1f} to {coverages.max():.1f})" * bool(np.ptp(coverages))
                row.append(f"{coverages.mean():.1f}{spread} | {scores.mean():,.0f} | {optimals.mean():.0f}")
                seconds.append(times.max())
            print(f"| {' | '.join(row)} | at most {max(seconds):.1f} CPU s", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", help="where the models are kept")
    parser.add_argument("--domains", nargs="+", choices=PAPER, default=PAPER)
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    main(**vars(parser.parse_args()))
