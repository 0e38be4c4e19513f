"""What the loop asks of a search algorithm."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.reprs import short_repr
from levelgraph.metrics.completion import completability
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch
from levelgraph.model.level import Level

Genomes = NDArray[Any]
"""One genome for each index of the first axis. Trees and ragged genomes are held as objects."""

USABLE = 1.0
"""The best score, and the one that makes a level usable."""


@dataclass(frozen=True, repr=False)
class Population:
    """Genomes that have been evaluated, as an `Emitter` gets them.

    Parameters
    ----------
    genomes, behaviours, scores : numpy.ndarray
        Each has a row for each genome. `behaviours` has a column for each side of the map.

    Examples
    --------
    >>> import numpy as np
    >>> elites = Population(np.array([[3, 4]]), np.array([[0.5]]), np.array([1.0]))
    >>> elites.draw(2, np.random.default_rng(0)).tolist()
    [[3, 4], [3, 4]]
    """

    genomes: Genomes
    behaviours: Floats
    scores: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Genomes:
        """Draw genomes with equal chance, and with replacement.

        Parameters
        ----------
        count : int
        rng : numpy.random.Generator

        Returns
        -------
        numpy.ndarray
            A new array, which may be changed. If it holds objects, those are not copied.
        """
        return self.genomes.take(rng.integers(len(self.genomes), size=count), axis=0)

    def __repr__(self) -> str:
        return short_repr(self, genomes=len(self.genomes))


class Emitter(ABC):
    """A search algorithm: it makes genomes, and turns them into levels.

    Write `initial`, `vary` and `decode`, and give an instance to `search_elites`. Genomes come in numpy
    arrays, one for each index of the first axis, and keep the shape and dtype of the first population. Hold
    trees and ragged genomes in a 1-D array of objects. Take all chance from the `rng` that you are given, and
    a seed then repeats the search. A method that returns the wrong thing raises `InputError`.

    An interrupted search resumes with a new instance of the same class. Genomes of numbers or characters need
    nothing more. Objects need `to_json` and `from_json`, and what `tell` learns needs `memory` and `recall`.

    Attributes
    ----------
    first_count : int
        The size of the first population, by default 500.
    per_iteration : int
        The children in one iteration, by default 2.
    batch_size : int
        The most children that `vary` is asked for at once, by default 256.
    identity : str
        Text that stands for its settings or its model. A search resumes only with the same text.
    listens : bool
        Whether every child is scored for `tell`. It holds by itself once you write `tell`.
    agents : tuple of str
        If several players try each level, their names. `score` then has a column for each; the best counts.

    Examples
    --------
    A genome says which of twelve columns have ground, and a child flips one of them.

    >>> import numpy as np
    >>> from generators import Emitter, search_elites
    >>> from levelgraph import Level
    >>> class Gaps(Emitter):
    ...     first_count = 10
    ...
    ...     def initial(self, count, rng):
    ...         return rng.random((count, 12)) < 0.9
    ...
    ...     def vary(self, elites, count, rng):
    ...         children = elites.draw(count, rng)
    ...         children[np.arange(count), rng.integers(12, size=count)] ^= True
    ...         return children
    ...
    ...     def decode(self, genomes):
    ...         return [Level(["-" * 12] * 4 + ["".join(np.where(one, "X", "-"))]) for one in genomes]
    >>> def gaps(level):
    ...     return level.rows[-1].count("-") / 12
    >>> found = search_elites("meadows", Gaps(), behaviours=[gaps], bins=6, iterations=20, seed=1)
    >>> found.algorithm, found.evaluations, found.usable > 1
    ('Gaps', 50, True)
    """

    first_count = 500
    per_iteration = 2
    batch_size = 256
    listens = False
    identity = ""
    agents: tuple[str, ...] = ()

    @abstractmethod
    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        """Make the first population. It is also asked for one genome, to learn the shape of all.

        Parameters
        ----------
        count : int
        rng : numpy.random.Generator

        Returns
        -------
        numpy.ndarray
            `count` genomes.
        """

    @abstractmethod
    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        """Make children of the elites.

        Parameters
        ----------
        elites : Population
            Their `genomes`, `behaviours` and `scores`, in the order of their bins. `draw` picks parents.
        count : int
        rng : numpy.random.Generator

        Returns
        -------
        numpy.ndarray
            `count` genomes.
        """

    @abstractmethod
    def decode(self, genomes: Genomes) -> LevelBatch | Sequence[Level]:
        """Turn genomes into levels. A genome must always give the same one.

        Parameters
        ----------
        genomes : numpy.ndarray

        Returns
        -------
        list of Level, or LevelBatch
            A level for each genome, in the tiles of the corpus's game. They may differ in length, but not in
            breadth. A list of rows or an array of characters also stands for a level.
        """

    def score(self, levels: LevelBatch) -> Floats:
        """Say how near each level is to being usable. Threads may call it side by side.

        By default it is the completability, or 1 in a game that does not say how it is played.

        Parameters
        ----------
        levels : LevelBatch
            `levels.levels()` gives them as a list.

        Returns
        -------
        numpy.ndarray
            A number for each level by itself. The best is 1, which makes it usable.
        """
        return completability(levels) if levels.game.is_playable else np.full(len(levels), USABLE)

    def tell(self, children: Population) -> None:  # noqa: B027  Most emitters have nothing to learn.
        """Learn how the last genomes fared. By default it does nothing.

        Parameters
        ----------
        children : Population
            All that `initial` or `vary` last made, in the same order.
        """

    def to_json(self, genomes: Genomes) -> Any:
        """Write the elites' genomes down when a search is interrupted.

        Parameters
        ----------
        genomes : numpy.ndarray

        Returns
        -------
        object
            Anything that `json.dumps` takes.

        Raises
        ------
        TypeError
            By default, for an array of objects. The search then keeps its elites, but cannot be resumed.
        """
        if genomes.dtype.hasobject:
            raise TypeError("its genomes are objects")
        return {"dtype": genomes.dtype.str, "values": genomes.tolist()}

    def from_json(self, value: Any) -> Genomes:
        """Read genomes back when a search resumes.

        Parameters
        ----------
        value : object
            What `to_json` gave.

        Returns
        -------
        numpy.ndarray

        Raises
        ------
        ValueError
            If the value is damaged.
        """
        return np.array(value["values"], value["dtype"])

    def memory(self) -> Any:
        """Write down what `tell` has learned, when a search is interrupted.

        Returns
        -------
        object
            Anything that `json.dumps` takes. By default it is None.
        """
        return None

    def recall(self, memory: Any) -> None:  # noqa: B027
        """Take up what was learned, when a search resumes.

        Parameters
        ----------
        memory : object
            What `memory` gave.
        """

    def __repr__(self) -> str:
        return short_repr(self, "first_count", "batch_size")
