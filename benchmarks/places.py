"""Judge new maps of real games: python benchmarks/places.py GAMES JUDGE [SEEDS [NAME...]]

Each game gets `game init --roles`, `induce` and `generate --count 20`, as whole processes and with no other
setting. SEEDS is as in 1,2,3. JUDGE is a script that takes a game's folder and a folder of new maps, and
prints its figures as JSON.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from games import games_in, maps_of
from processes import run_once

COUNT = 20
SHOWN = ("won", "whole", "route", "copied", "seams", "short")


def main(folder: str, judge: str, seeds: str = "1,2,3", *names: str) -> None:
    for game in games_in(folder, list(names)):
        with tempfile.TemporaryDirectory() as scratch:
            rules, grammar = Path(scratch, "game.toml"), Path(scratch, "grammar.json")
            run_once("game", "init", *maps_of(game), "--roles", game / "roles.toml", "-o", rules)
            print(f"{game.name}: induce {run_once('induce', *maps_of(game), '--game', rules, '-o', grammar)}")
            for seed in seeds.split(","):
                cost = run_once(
                    "generate", grammar, "--count", COUNT, "--seed", seed, "-o", Path(scratch, seed)
                )
                printed = subprocess.check_output([sys.executable, judge, game, Path(scratch, seed)])
                figures = json.loads(printed)
                shown = ", ".join(f"{key} {figures[key]}" for key in ("maps", *SHOWN) if key in figures)
                print(f"  seed {seed}: generate {cost}; {shown}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
