"""What a search has found, and the file that holds it."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from generators.elites.axes import Axis, parse_axes, parse_bin
from generators.elites.emitter import USABLE
from levelgraph.base import limits
from levelgraph.base.documents import Field, plain_number, read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_file
from levelgraph.base.hooks import picture
from levelgraph.base.reprs import short_repr
from levelgraph.formats.game_file import parse_game, stored_game
from levelgraph.model.arrays import Ints
from levelgraph.model.corpus import of_game
from levelgraph.model.game import Game
from levelgraph.model.level import Level

if TYPE_CHECKING:
    from ribs.archives import GridArchive

FORMAT = "levelgraph-elites"
VERSION = 1


@dataclass(frozen=True, repr=False)
class Elite:
    """The best level of one bin.

    Parameters
    ----------
    level : Level
    bin : tuple of int
        Its place along each behaviour, from 0.
    behaviours : tuple of float
    score : float
        At 1 the level is usable. In Gram-Elites it is the completability less the bad n-grams, which is 1
        minus the paper's fitness.
    fitness : float
        The score, but at least 0. With a fitness function, its value for a usable level and otherwise 0.
    agents : tuple of str
        In a blend, the agents who finished any segment that fell into this bin.

    Examples
    --------
    >>> Elite(Level(["--", "XX"]), (3, 0), (0.35, 0.0), score=1.0, fitness=1.0)
    <Elite bin=(3, 0), usable=True, fitness=1.0>
    """

    level: Level
    bin: tuple[int, ...]
    behaviours: tuple[float, ...]
    score: float
    fitness: float
    agents: tuple[str, ...] = ()

    @property
    def usable(self) -> bool:
        """Whether its score is 1."""
        return self.score >= USABLE

    def __repr__(self) -> str:
        return short_repr(self, "bin", "usable", "fitness")


@dataclass(frozen=True, repr=False)
class Elites:
    """A map of levels. Get one from `search_elites` or `Elites.load`. A notebook shows its heat map.

    Parameters
    ----------
    game : Game
    algorithm : str
        Its name, or that of the emitter's class.
    seed : int
    axes : tuple
        Each behaviour's `name`, `low`, `high` and `bins`.
    elites : tuple of Elite
        In the order of their bins.
    iterations, evaluations : int
        Those that are done.
    played : int
        The evaluations that needed a player. The others fell into a bin that could not be bettered.
    found_at : tuple of int
        The iteration in which each usable bin was found. The first population is iteration 0.
    search_seconds : float
        It is not saved, and is 0 after `load`.
    unfinished : dict or None
        None if the search has ended. Otherwise what it needs to go on, in a form that may change.

    Examples
    --------
    >>> from generators import search_elites
    >>> found = search_elites("meadows", behaviours=["density"], bins=5, iterations=10, seed=1)
    >>> found.bins, found.summary()["evaluations"]
    (5, 520)
    >>> list(found.to_table()[0])
    ['level', 'usable', 'score', 'fitness', 'density', 'density_bin']
    >>> len(found.to_archive()) == found.filled
    True
    """

    game: Game = field(compare=False)
    algorithm: str
    seed: int
    axes: tuple[Axis, ...]
    elites: tuple[Elite, ...]
    iterations: int
    evaluations: int
    played: int
    found_at: tuple[int, ...]
    search_seconds: float = field(compare=False)
    unfinished: Mapping[str, Any] | None

    @property
    def bins(self) -> int:
        """How many bins the map has."""
        return math.prod(axis.bins for axis in self.axes)

    @property
    def filled(self) -> int:
        """How many bins have an elite."""
        return len(self.elites)

    @property
    def usable(self) -> int:
        """How many bins have a usable elite."""
        return sum(elite.usable for elite in self.elites)

    @property
    def coverage(self) -> float:
        """The share of bins that are filled."""
        return self.filled / self.bins

    @property
    def qd_score(self) -> float:
        """The sum of the elites' fitness."""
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
        """What `levelgraph elites --json` prints.

        Returns
        -------
        dict
            The counts and shares of the search, with its time and seed, under the names of their attributes.
        """
        keys = ("evaluations", "filled", "usable", "coverage", "reliability", "qd_score", "search_seconds")
        return {key: getattr(self, key) for key in (*keys, "percent_optimal", "played", "seed")}

    def to_table(self) -> list[dict[str, Any]]:
        """Give the elites as rows, which `pandas.DataFrame` takes.

        Returns
        -------
        list of dict
            For each elite its `level`, `usable`, `score` and `fitness`, each behaviour under its name, and
            each bin as `NAME_bin`. A blend adds `finished_by_AGENT`. A name that is taken gets a `_` added.
        """
        names, agents = [axis.name for axis in self.axes], self.agents
        header = ["level", "usable", "score", "fitness"]
        for name in (*names, *(f"{one}_bin" for one in names), *(f"finished_by_{one}" for one in agents)):
            while name in header:
                name += "_"
            header.append(name)
        rows = []
        for one in self.elites:
            finished = (name in one.agents for name in agents)
            values = (one.level, one.usable, one.score, one.fitness, *one.behaviours, *one.bin, *finished)
            rows.append(dict(zip(header, values, strict=True)))
        return rows

    def to_archive(self, *, usable_only: bool = False) -> "GridArchive":
        """Give the map as a new pyribs archive, as `ribs.visualize.grid_archive_heatmap` takes it.

        Parameters
        ----------
        usable_only : bool
            Leave the unusable elites out. With a fitness function their 0 may outshine the usable ones.

        Returns
        -------
        ribs.archives.GridArchive
            Its objective is the fitness, its measures are the behaviours, and it has the extra field `score`.
            A solution is one integer: the elite's place in `elites`.

        Raises
        ------
        InputError
            If pyribs is not installed. Nothing else in levelgraph needs it.
        """
        try:
            from ribs.archives import GridArchive
        except ImportError:
            raise InputError("this needs pyribs", fix='Run `pip install "ribs[visualize]"`.') from None

        archive = GridArchive(
            solution_dim=1,
            dims=[axis.bins for axis in self.axes],
            ranges=[(axis.low, axis.high) for axis in self.axes],
            solution_dtype=np.int64,
            extra_fields={"score": ((), np.float64)},
            seed=self.seed,
        )
        for place, elite in enumerate(self.elites):  # Its batched `add` compiles for seconds.
            if elite.usable or not usable_only:
                archive.add_single([place], elite.fitness, elite.behaviours, score=elite.score)
        return archive

    def __repr__(self) -> str:
        return short_repr(self, "algorithm", game=self.game.name, usable=self.usable, bins=self.bins)

    def _repr_png_(self) -> bytes | None:
        png: bytes | None = picture("heatmap", self)
        return png

    def save(self, path: PathLike) -> None:
        """Write one JSON file, which also holds the game.

        Parameters
        ----------
        path : path

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        write_file(path, archive_text(self, path))

    @classmethod
    def load(cls, path: PathLike) -> "Elites":
        """Read a file that `save` wrote, or the `archive.json` of `levelgraph elites`.

        Parameters
        ----------
        path : path

        Returns
        -------
        Elites

        Raises
        ------
        InputError
            If the file is missing, damaged, or of another format.
        """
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
    return json.dumps(document, default=plain_number) + "\n"


def _elite(entry: Field, axes: tuple[Axis, ...], game: Game) -> Elite:
    rows = [row.of(str) for row in entry.get("level").elements()]
    try:
        game.validate(level := Level(rows))
    except InputError as error:
        entry.get("level").fail(error.cause)
    return Elite(
        level=of_game(level, game),
        bin=parse_bin(entry.get("bin"), axes),
        behaviours=tuple(value.number() for value in entry.get("behaviours").elements(len(axes))),
        score=entry.get("score").number(),
        fitness=entry.get("fitness").number(),
        agents=tuple(name.of(str) for name in entry.get("agents", []).elements()),
    )
