"""Draft, induce and generate with nothing given: python benchmarks/drafts.py GAMES JUDGE [NAME...]

Each folder in GAMES has a game's maps, an about.toml that lists them, and their true roles in roles.toml.
JUDGE is a script that takes such a folder and one of new maps, and prints JSON with `won` and `whole`.
"""

import json
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import numpy as np

import levelgraph
from levelgraph.formats.map_files import read_maps
from levelgraph.model.places import place_of
from levelgraph.model.roles import ROLES, Player, Roles, Selector

_MOST_SECONDS = 600


def run(*words: object) -> str:
    command = [sys.executable, "-B", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=_MOST_SECONDS).stdout


def agreement(folder: Path, draft: Path) -> float:
    """The share of the real maps' cells whose drafted terrain is their true one."""
    facts = tomllib.loads("\n".join((folder / name).read_text() for name in ("about.toml", "roles.toml")))
    stated = {role: tuple(Selector(**own) for own in facts.get(role, ())) for role in ROLES}
    true, drafted = Roles(Player(facts["view"]), facts["need"], stated), levelgraph.load_game(draft).roles
    if drafted is None:
        return float("nan")
    files = sorted({path for pattern in facts["maps"] for path in folder.glob(pattern)})
    maps = [each for path in files for each in read_maps(path) if each.name not in facts.get("skip", ())]
    same = [(place_of(each, drafted).terrain == place_of(each, true).terrain).ravel() for each in maps]
    return float(np.concatenate(same).mean())


def measure(folder: Path, judge: str, scratch: Path) -> tuple[float, float, float, int]:
    draft, grammar, out = scratch / "game.toml", scratch / "grammar.json", scratch / "out"
    run("-m", "levelgraph", "game", "init", folder, "-o", draft)
    run("-m", "levelgraph", "induce", folder, "--game", draft, "-o", grammar)
    run("-m", "levelgraph", "generate", grammar, "--count", 10, "--seed", 1, "-o", out)
    figures = json.loads(run(judge, folder, out))
    # A game with no start or goal has no `won`, and so is not counted as good.
    won, whole = (figures.get(key, float("nan")) for key in ("won", "whole"))
    return agreement(folder, draft), won, whole, len({path.stem for path in out.glob("*.*")})


def main(games: str, judge: str, *names: str) -> None:
    folders = [Path(games, name) for name in names] or sorted(
        p.parent for p in Path(games).glob("*/roles.toml")
    )
    good = errors = 0
    print(f"{'game':18}{'terrain':>8}{'won':>6}{'whole':>7}{'files':>7}{'seconds':>9}")
    for folder in folders:
        start = time.perf_counter()
        try:
            with tempfile.TemporaryDirectory() as scratch:
                terrain, won, whole, count = measure(folder, judge, Path(scratch))
        except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
            errors += 1
            print(f"{folder.name:18}{error}\n{error.stderr or ''}", flush=True)
            continue
        good += won >= 0.9 and whole >= 0.9
        seconds = time.perf_counter() - start
        print(f"{folder.name:18}{terrain:8.3f}{won:6.2f}{whole:7.2f}{count:7}{seconds:9.0f}", flush=True)
    print(f"{good} of {len(folders)} have `won` and `whole` of 0.9 or more, and {errors} ended in an error.")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
