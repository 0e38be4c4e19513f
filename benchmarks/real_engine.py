"""Generated and real levels in a real engine: python benchmarks/real_engine.py FRAMEWORK [CORPUS [COUNT]]

FRAMEWORK is a checkout of github.com/amidos2006/Mario-AI-Framework that you have compiled, with its classes
anywhere inside it. A JDK of version 17 or later must be on the path. CORPUS is by default mario-overworld.

The grammar makes COUNT levels (50) of 200 columns with seed 1. They and the corpus's own levels are
converted as by `convert --to mario-ai`. Robin Baumgarten's A* agent has two tries at each, as small Mario,
with 30 seconds on the game's clock. It may think for the framework's 40 ms a frame, counted as CPU time so
that other work on the machine matters little. A faster processor may still change an outcome.

The levels that it loses are then searched frame by frame, without enemies, bullets or power-ups.
"""

import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import data

import generators
import levelgraph
from levelgraph.formats.mario_ai import to_framework

DRIVER = Path(__file__).with_name("RealEngine.java")
LENGTH = 200
# An enemy becomes sky, a cannon a plain block, and a power-up a coin.
TERRAIN_ONLY = str.maketrans("E*@", "-#!")


class Outcome(NamedTuple):
    kind: str
    """won, fell, hit, stuck, or unsolved."""
    column: str

    def __str__(self) -> str:
        return self.kind if self.kind == "won" else f"{self.kind} at column {self.column}"


def classes_in(framework: str) -> Path:
    for agent in sorted(Path(framework).rglob("agents/robinBaumgarten/Agent.class")):
        return agent.parents[2]
    sys.exit(f"{framework} holds no compiled agents.robinBaumgarten.Agent. Compile the framework first.")


def play(classes: Path, player: str, levels: Mapping[str, str]) -> dict[str, Outcome]:
    """One try at each level, by the "agent" or the "search"."""
    if not levels:
        return {}
    with TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.txt") for number in range(len(levels))]
        for file, text in zip(files, levels.values(), strict=True):
            file.write_text(text)
        command = ["java", "-XX:+UseSerialGC", "-cp", classes, DRIVER, player, *files]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(f"java could not run {DRIVER.name}.")
    return {name: Outcome(*line.split()) for name, line in zip(levels, done.stdout.splitlines(), strict=True)}


def lost(outcomes: Mapping[str, Outcome]) -> list[str]:
    return [name for name, outcome in outcomes.items() if outcome.kind != "won"]


def report(title: str, levels: Mapping[str, levelgraph.Level], classes: Path) -> None:
    texts = {name: str(to_framework(level)) for name, level in levels.items()}
    first = play(classes, "agent", texts)
    second = play(classes, "agent", {name: texts[name] for name in lost(first)})
    searched = play(classes, "search", {name: texts[name].translate(TERRAIN_ONLY) for name in lost(second)})
    print(
        f"{title}: the agent won {len(texts) - len(searched)} of {len(texts)}, "
        f"{len(texts) - len(second)} at the first try. "
        f"The search won {len(searched) - len(lost(searched))} of the other {len(searched)}."
    )
    for name in searched:
        print(f"  {name}: {first[name]}, then {second[name]}; search: {searched[name]}", flush=True)


def main(framework: str, source: str = "mario-overworld", count: str = "50") -> None:
    if not shutil.which("java"):
        sys.exit("java is not on the path. Install a JDK of version 17 or later.")
    classes, corpus = classes_in(framework), data.load(source)
    made = generators.GrammarGenerator().fit(corpus).sample(int(count), length=LENGTH, seed=1)
    report("Generated", {f"level {number}": level for number, level in enumerate(made, 1)}, classes)
    report("Real", {Path(str(level.source)).name: level for level in corpus}, classes)


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 4 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    main(*sys.argv[1:])
