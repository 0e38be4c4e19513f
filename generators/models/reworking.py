"""What a designer asks of any model about a level of their own: variations of it, and art for a sketch."""

import os

import numpy as np

from generators.base.batches import Batch
from generators.base.generator import Generator, Seed, level_for
from generators.base.remixing import variations
from generators.from_places.generator import PlaceGenerator
from generators.models.grammars import GrammarGenerator, learner_of
from generators.models.loading import load_model
from levelgraph.api.corpora import read_level
from levelgraph.api.inputs import LevelLike
from levelgraph.base.errors import InputError, RequestError
from levelgraph.base.files import PathLike
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.level_text import read_text_level
from levelgraph.model.arrays import Bools
from levelgraph.model.corpus import Corpus, aligned_to_model
from levelgraph.model.level import Level
from levelgraph.model.places import Place, place_of_sketch
from levelgraph.play.places.of_levels import place_of_level

_SAMPLES = 8
_ENDS = 3
"""So many slices at each end of a strip hold its start and its goal."""


def remix(
    model: Generator | PathLike,
    level: LevelLike,
    *,
    amount: float = 0.3,
    count: int = 1,
    seed: Seed = None,
) -> Batch:
    """Make variations of a level. Its start and goal stay, and each variation is won.

    Parameters
    ----------
    model : Generator or path
        Any model of levels of that game.
    level : Level, path, list of rows, or 2-D array of characters
        The level or map to vary. The player must win it.
    amount : float
        About the share of its outline that changes: above 0, and at most 1.
    count : int
        How many variations to make.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same variations.

    Returns
    -------
    Batch
        Distinct levels, whose `nearest` says how much of the outline each has kept. If too few are new, the
        batch is shorter than `count`, with a notice.

    Raises
    ------
    RequestError
        If the level is not won, or no variation of it is.

    Examples
    --------
    >>> import levelgraph
    >>> corpus = levelgraph.load_corpus("keep")
    >>> (new,) = remix(GrammarGenerator().fit(corpus), corpus.levels[0], amount=0.2, seed=1)
    >>> new != corpus.levels[0], levelgraph.check(new, corpus.game).completable
    (True, True)
    """
    generator = _opened(model)
    game = generator.game
    own = level_for(level, game)
    if isinstance(generator, PlaceGenerator):
        return generator.remix(own, amount, count, seed=seed)

    def reroll(old: Level, wanted: Bools, rng: np.random.Generator) -> Level:
        slices = np.flatnonzero(wanted[::-1].any(1) if game.vertical else wanted.any(0))
        start, end = max(int(slices[0]), _ENDS), min(int(slices[-1]) + 1, game.length_of(old) - _ENDS)
        if start >= end:
            raise RequestError("there is nothing between the start and the goal")
        return generator.infill(old, (start, end), seed=rng)

    own = aligned_to_model(own, game, generator.breadth)
    return variations(own, game, reroll, amount, count, seed, generator.breadth)


def dress(model: Generator | PathLike, sketch: LevelLike, *, seed: Seed = None) -> Level:
    """Draw a sketch of terrain in a game's art. The terrain stays as it is.

    Parameters
    ----------
    model : Generator or path
        Any model of levels. One of strips shows its art in a few levels, from which that is learned.
    sketch : Level, path, list of rows, or 2-D array of characters
        A map of the game, or text: `.` empty, `#` solid, `=` one-way, `H` climbable, `%` breakable,
        `^` deadly, `S` start, `G` goal, `K` key, `L` lock, `E` enemy, `o` collectible and `@` void.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same art.

    Returns
    -------
    Level
        With a `map`, if the game's levels are an editor's.

    Raises
    ------
    InputError
        If the sketch has a letter that stands for nothing, or for terrain that the game lacks.

    Examples
    --------
    >>> sketch = Level(["........", "........", ".S....G.", "########", "########"])
    >>> level = dress(GrammarGenerator().fit("cliffs"), sketch, seed=1)
    >>> level.rows[2:], level.map.extension
    (('.S....G.', '########', '########'), '.tmx')
    """
    generator, rng = _opened(model), np.random.default_rng(seed)
    place = _sketched(sketch, generator)
    if not isinstance(generator, PlaceGenerator):
        samples = generator.sample(_SAMPLES, seed=rng, checked=generator.game.is_playable)
        generator = PlaceGenerator(is_quiet=True).fit(Corpus(tuple(samples), generator.game))
    return generator.dress(place, seed=rng)


def _opened(model: Generator | PathLike) -> Generator:
    file = model if isinstance(model, str | os.PathLike) else None
    opened = model if file is None else load_model(file)
    if not isinstance(opened, Generator):
        raise InputError("this model makes graphs", file=file, fix="Name a model of levels.")
    return learner_of(opened) if isinstance(opened, GrammarGenerator) else opened


def _sketched(sketch: LevelLike, generator: Generator) -> Place:
    if isinstance(sketch, str | os.PathLike):
        sketch = read_level(sketch, generator.game) if is_map(sketch) else read_text_level(sketch, None)
    elif not isinstance(sketch, Level):
        sketch = Level(sketch)
    if sketch.map or (generator.game.editor and is_map(sketch.source or ".")):
        return place_of_level(sketch, generator.game)
    return place_of_sketch(sketch.rows, sketch.source)
