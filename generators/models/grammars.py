"""The one generator that users know for both kinds of grammar."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, cast

import numpy as np

from generators.base.batches import Batch
from generators.base.generator import Generator, Seed, learned
from generators.base.infilling import Rectangle, Span
from generators.base.scoring import held_out, per_tile
from levelgraph.api.inputs import CorpusLike, LevelLike, as_corpus
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, require_at_least, suggest
from levelgraph.base.files import PathLike, write_file
from levelgraph.base.hooks import picture
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level

if TYPE_CHECKING:
    import networkx as nx

    from generators.from_grammar.generator import StripGenerator
    from generators.from_places.generator import PlaceGenerator

Kind = Literal["strips", "places"]
_Learner: TypeAlias = "StripGenerator | PlaceGenerator"

PLACES_FORMAT = "levelgraph-places"


class GrammarGenerator(Generator):
    """Learns a stochastic graph grammar from levels, and derives new levels from that grammar alone.

    A file holds the kind, and for places the boldness. The other parameters of a loaded grammar are the
    defaults, whatever it was learned with.

    Parameters
    ----------
    boldness : float
        From 0, faithful to the corpus, to 1, where everything that fits a place may stand in it.
    beam : int
        The width of the search for substructures.
    kind : "strips" or "places", optional
        Strips run right or up, and places have a start and a goal anywhere. By default the corpus decides.
    max_size : int, optional
        The most nodes in a substructure. 1 switches mining off.

    Notes
    -----
    `help("generators.from_grammar")` gives the method for strips, and `help("generators.from_places")` that
    for places. An editor's maps suit a grammar better than an n-gram, since their slices seldom recur.

    Examples
    --------
    >>> generator = GrammarGenerator().fit("meadows")
    >>> [level.width for level in generator.sample(2, length=120, seed=1)]
    [120, 120]
    """

    _learner: "_Learner | None" = None

    def __init__(
        self, *, boldness: float = 0.9, beam: int = 4, kind: Kind | None = None, max_size: int | None = None
    ) -> None:
        self._boldness, self._beam, self._kind, self._max_size = boldness, beam, kind, max_size

    @property
    def game(self) -> Game:
        return learner_of(self).game

    @property
    def breadth(self) -> int:
        return learner_of(self).breadth

    @property
    def usual_length(self) -> int:
        return learner_of(self).usual_length

    @property
    def grammar(self) -> Any:
        """A `grammar.Grammar`. A file of places of version 1 gives its painter's model."""
        return learner_of(self).grammar

    @property
    def induction(self) -> Any:
        """After `fit`, each example's derivation and the description lengths. A file holds neither."""
        return self._learner and self._learner.induction

    def fit(self, corpus: CorpusLike, y: None = None) -> Self:
        if self._kind not in (None, "strips", "places"):
            raise InputError(
                f"{self._kind!r} is no kind of grammar", fix=suggest(str(self._kind), ("strips", "places"))
            )
        if self._max_size is not None:
            require_at_least("max_size", self._max_size, 1)
        corpus = as_corpus(corpus, places=True)
        if (self._kind or kind_of(corpus)) == "places":
            from generators.from_places.generator import PlaceGenerator

            self._learner = PlaceGenerator(
                boldness=self._boldness, beam=self._beam, max_size=self._max_size
            ).fit(corpus)
        else:
            from generators.from_grammar.generator import StripGenerator

            learner = StripGenerator(boldness=self._boldness, beam=self._beam, max_size=self._max_size)
            self._learner = learner.fit(corpus)
        return self

    def score(self, levels: CorpusLike, y: None = None) -> float:
        """The log-likelihood of levels, such as held-out ones, from the bits that `explain` counts.

        Only one derivation of each level is counted, so it is a lower bound: compare it only with other
        grammars' scores. For places it is that of their level graphs, without the art.

        Parameters
        ----------
        levels : Corpus, list of levels, path or corpus name
        y : None
            It is ignored. scikit-learn may pass it.

        Returns
        -------
        float
            Nats for each tile. It is below 0, and higher is better.

        Raises
        ------
        InputError
            If a level has a tile that the game lacks, or is a strip that is broader than the model's.
        """
        from generators.from_grammar.explanation import explain_by
        from generators.from_places.explanation import explain_place
        from generators.from_places.generator import PlaceGenerator

        learner = learner_of(self)
        if isinstance(learner, PlaceGenerator):
            found = held_out(levels, self.game, None)
            bits = sum(explain_place(learner, level).bits for level in found)
        else:
            found = held_out(levels, self.game, self.breadth)
            bits = sum(explain_by(learner, level).bits for level in found)
        return per_tile(-bits * math.log(2), found)

    def save(self, path: PathLike) -> None:
        write_file(path, grammar_text(self, path))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        root, generator = read_json(path), cls()
        if isinstance(root.value, dict) and root.value.get("format") == PLACES_FORMAT:
            from generators.from_places.generator import PlaceGenerator

            generator._learner = PlaceGenerator.from_document(root)
            generator._kind, generator._boldness = "places", generator._learner.painter.boldness
        else:
            from generators.from_grammar.generator import StripGenerator

            generator._learner = StripGenerator.from_document(root)
            generator._kind = "strips"
        return generator

    def sample(
        self,
        count: int = 1,
        *,
        length: int | None = None,
        size: tuple[int, int] | None = None,
        seed: Seed = None,
        checked: bool = True,
        require: str | Iterable[str] = (),
        corpus: CorpusLike | None = None,
        plan: "nx.Graph[Any] | PathLike | None" = None,
    ) -> Batch:
        """Derive levels. None is a copy of an input, or of another in the batch.

        If too few are new, the batch is shorter than `count`, with a notice. With no length or size, places
        have sizes like the corpus's.

        Parameters
        ----------
        count : int
        length : int, optional
            The slices in each level. By default it is `usual_length`.
        size : (width, height), optional
            It stands in for `length`.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same result.
        checked : bool
            Make every level completable.
        require : str or list of str
            Clauses that each level must meet, such as "pipe>=5" or "0.1<leniency<0.2".
        corpus : Corpus, list of levels, path or corpus name, optional
            It serves the metrics in `require` that compare with a corpus.
        plan : networkx graph or path, optional
            For places: build this plan, in place of a derived one. docs/plans.md has its format.

        Returns
        -------
        Batch

        Raises
        ------
        InputError
            If it has learned nothing, a clause is wrong, or the game's levels cannot be checked.
        RequestError
            If no such level is found.

        Notes
        -----
        A length that no derivation of a strip has is refused, and the error names the nearest one.

        For places, `require` counts the objects and tiles of a role (`enemy`, `collectible`, `goal`, `key`,
        `lock`), the objects of a class (such as `Knight`), the cells of a terrain (`deadly`, `climbable`,
        `one-way`, `breakable`, `solid`, `empty`), and the steps from the start to the goal (`route`).
        """
        learner, given = learner_of(self), {} if plan is None else {"plan": plan}
        if given and not hasattr(learner, "plans"):
            fix = "Learn one with `levelgraph induce --kind places`."
            raise InputError("this is a grammar of strips, and a plan needs one of places", fix=fix)
        return learner.sample(
            count,
            length=length,
            size=size,
            seed=seed,
            checked=checked,
            require=require,
            corpus=corpus,
            **given,
        )

    def infill(
        self,
        level: LevelLike,
        span: Span | None = None,
        *,
        spans: Iterable[Span] = (),
        boxes: Iterable[Rectangle] = (),
        keep_placed: bool = False,
        seed: Seed = None,
        checked: bool = True,
    ) -> Level:
        """Redraw parts of a level. In a place, the start, goal, keys and locks stay where they are.

        Parameters
        ----------
        level, span, spans, boxes, keep_placed, seed, checked
            As for `Generator.infill`, which also has the errors.

        Returns
        -------
        Level
        """
        return learner_of(self).infill(
            level, span, spans=spans, boxes=boxes, keep_placed=keep_placed, seed=seed, checked=checked
        )

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        return learner_of(self)._sample(rngs, length, checked)

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        return learner_of(self)._redraws(level, start, end, rng)

    def _repr_svg_(self) -> str | None:
        svg: str | None = picture("notebook_poster", self)
        return svg


def kind_of(corpus: Corpus) -> Kind:
    """Places are the maps of a game that states roles, and maps of rooms with void between them."""
    game, voids = corpus.game, corpus.game.tiles_with(Role.VOID)
    has_rooms = game.course is None and any(
        not voids.isdisjoint(row) for level in corpus for row in level.rows
    )
    return "places" if game.roles is not None or (has_rooms and game.movement is not None) else "strips"


# These serve the rest of the package. As methods they would be public.


def learner_of(generator: GrammarGenerator) -> _Learner:
    return cast(_Learner, learned(generator._learner))


def strips_in(generator: GrammarGenerator, file: PathLike | None = None) -> "StripGenerator":
    from generators.from_grammar.generator import StripGenerator

    learner = learner_of(generator)
    if not isinstance(learner, StripGenerator):
        fix = "Learn one with `levelgraph induce --kind strips`."
        raise InputError("this is a grammar of places, and one of strips is needed", file=file, fix=fix)
    return learner


def grammar_text(generator: GrammarGenerator, path: PathLike | None = None) -> str:
    """The text that `save` writes to `path`."""
    return learner_of(generator).text(path)
