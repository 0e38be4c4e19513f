"""What a search has found, and the file that holds it."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from generators.elites.axes import Axis, parse_axes, parse_bin
from generators.elites.emitter import USABLE
from levelgraph.base import limits
from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_file
from levelgraph.formats.game_file import parse_game, stored_game
from levelgraph.model.arrays import Ints
from levelgraph.model.game import Game
from levelgraph.model.level import Level

FORMAT = "levelgraph-elites"
VERSION = 1


@dataclass(frozen=True)
class Elite:
    """The best level of one bin."""

    level: Level
    bin: tuple[int, ...]
    behaviours: tuple[float, ...]
    score: float
    """Completability less the bad n-grams: 1 minus the fitness that Gram-Elites minimises."""
    fitness: float
    """The score, but at least 0. With a fitness function, its value for a usable level and otherwise 0."""
    agents: tuple[str, ...] = ()
    """In a blend, the agents who finished any segment that fell into this bin."""

    @property
    def usable(self) -> bool:
        return self.score >= USABLE


@dataclass(frozen=True)
class Elites:
    """A map of levels. Get one from `search_elites` or `Elites.load`."""

    game: Game = field(compare=False)
    algorithm: str
    seed: int
    axes: tuple[Axis, ...]
    elites: tuple[Elite, ...] = field(repr=False)
    """In the order of their bins."""
    iterations: int
    """Those that are done."""
    evaluations: int
    played: int
    """The evaluations that needed a player. The others fell into a bin that could not be bettered."""
    found_at: tuple[int, ...] = field(repr=False)
    """The iteration in which each usable bin was found. The first population is iteration 0."""
    search_seconds: float = field(compare=False)
    unfinished: Mapping[str, Any] | None = field(repr=False)
    """None if the search has ended. Otherwise what it needs to go on, in a form that may change."""

    @property
    def bins(self) -> int:
        return math.prod(axis.bins for axis in self.axes)

    @property
    def filled(self) -> int:
        return len(self.elites)

    @property
    def usable(self) -> int:
        return sum(elite.usable for elite in self.elites)

    @property
    def coverage(self) -> float:
        """The share of bins that are filled."""
        return self.filled / self.bins

    @property
    def qd_score(self) -> float:
        return math.fsum(elite.fitness for elite in self.elites)

    @property
    def reliability(self) -> float:
        """The share of bins that are usable."""
        return self.usable / self.bins

    @property
    def percent_optimal(self) -> float:
        """The percentage of the filled bins that are usable."""
        return 100 * self.usable / max(self.filled, 1)

    @property
    def agents(self) -> tuple[str, ...]:
        """The players of a blend, if any of them finished a segment."""
        played = any(elite.agents for elite in self.elites)
        return tuple(agent.name for agent in self.game.agents) if played else ()

    @property
    def levels(self) -> list[Level]:
        """The usable levels."""
        return [elite.level for elite in self.elites if elite.usable]

    @property
    def curve(self) -> Ints:
        """How many bins were usable after each iteration, from iteration 0."""
        return np.searchsorted(self.found_at, np.arange(self.iterations + 1), side="right")

    def summary(self) -> dict[str, float]:
        """What `levelgraph elites --json` prints."""
        keys = ("evaluations", "filled", "usable", "coverage", "reliability", "qd_score", "search_seconds")
        return {key: getattr(self, key) for key in (*keys, "percent_optimal", "played", "seed")}

    def save(self, path: PathLike) -> None:
        """Write one JSON file, which also holds the game."""
        write_file(path, archive_text(self, path))

    @classmethod
    def load(cls, path: PathLike) -> "Elites":
        """Read a file that `save` wrote, or the `archive.json` of `levelgraph elites`."""
        root = read_json(path)
        root.require_format(FORMAT, VERSION)
        game, axes = parse_game(root.get("game")), parse_axes(root.get("axes"))
        return cls(
            game=game,
            algorithm=root.get("algorithm").of(str),
            seed=root.get("seed").whole(0),
            axes=axes,
            elites=tuple(_elite(entry, axes, game) for entry in root.get("elites").elements()),
            iterations=root.get("iterations").whole(0, limits.ITERATIONS.most),
            evaluations=root.get("evaluations").whole(0),
            played=root.get("played").whole(0),
            found_at=tuple(entry.whole(0) for entry in root.get("found_at").elements()),
            search_seconds=0.0,
            unfinished={key: entry.value for key, entry in root.get("unfinished").entries()}
            if root.has("unfinished")
            else None,
        )


def archive_text(found: Elites, path: PathLike) -> str:
    """The text that `save` writes to `path`. It leaves the time out, so that a seed gives the same bytes."""
    kept = ("algorithm", "seed", "iterations", "evaluations", "played", "found_at", "unfinished")
    document = {
        "format": FORMAT,
        "version": VERSION,
        **{key: getattr(found, key) for key in kept},
        "axes": list(map(asdict, found.axes)),
        "game": stored_game(found.game, path),
        "elites": [{**vars(elite), "level": elite.level.rows} for elite in found.elites],
    }
    return json.dumps(document) + "\n"


def _elite(entry: Field, axes: tuple[Axis, ...], game: Game) -> Elite:
    rows = [row.of(str) for row in entry.get("level").elements()]
    try:
        game.validate(level := Level(rows))
    except InputError as error:
        entry.get("level").fail(error.cause)
    return Elite(
        level=level,
        bin=parse_bin(entry.get("bin"), axes),
        behaviours=tuple(value.number() for value in entry.get("behaviours").elements(len(axes))),
        score=entry.get("score").number(),
        fitness=entry.get("fitness").number(),
        agents=tuple(name.of(str) for name in entry.get("agents", []).elements()),
    )
