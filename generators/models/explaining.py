"""Explaining a level, a map or a graph by any grammar, and getting it back from the explanation."""

import os
from typing import Any, TypeAlias

import networkx as nx

from generators.base.generator import level_for
from generators.from_grammar.explanation import Explanation, Model, Subject, explain_by, rederive_by
from generators.from_graphs.generator import GraphGenerator
from generators.from_places.explanation import PlaceExplanation, explain_place, rederive_place
from generators.from_places.generator import PlaceGenerator
from generators.models.grammars import GrammarGenerator, learner_of
from generators.models.loading import load_model
from levelgraph.api.inputs import LevelLike
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.model.corpus import of_game
from levelgraph.model.level import Level

_AnyModel: TypeAlias = GrammarGenerator | GraphGenerator | PathLike


def explain(model: _AnyModel, subject: "Subject | LevelLike") -> Any:
    """Parse any level of a grammar's game, or any labelled graph.

    Parameters
    ----------
    model : GrammarGenerator, GraphGenerator or path
    subject : Level, list of rows, 2-D array of characters, networkx graph, or path

    Returns
    -------
    Explanation
        For a grammar of places it is a value with the same figures and methods.

    Raises
    ------
    InputError
        If the model is no such grammar, or the subject is not of the kind or the game that it has learned.

    Notes
    -----
    A level may have any size. A strip is parsed by `grammar.parse` as its layout graph, in which a stretch
    of an unknown length is first cut into the fewest known ones, up to 8. Adornments are always literals.
    A generated level may read as another layout graph than the one that was derived, as when two pieces have
    come to touch, and then needs corrections too.

    A place is parsed as the spanning tree of its level graph, and `explained` is a share of its areas. Its
    art is kept so that `rederive` is exact, but costs no bits.

    Of a graph, the ids, labels, directions and offsets are kept, but no other attribute. Its `explained` is
    a share of its nodes.

    Examples
    --------
    >>> generator = GrammarGenerator().fit("meadows")
    >>> level = generator.sample(length=120, seed=1)[0]
    >>> rederive(generator, explain(generator, level)) == level
    True
    """
    opened = _opened(model)
    if not isinstance(subject, str | os.PathLike | nx.Graph | Level):
        subject = Level(subject) if isinstance(opened, GraphGenerator) else level_for(subject, opened.game)
    return (
        explain_place(opened, subject) if isinstance(opened, PlaceGenerator) else explain_by(opened, subject)
    )


def rederive(model: _AnyModel, derivation: Explanation | PlaceExplanation | PathLike) -> Subject:
    """The level or graph that an explanation stands for.

    Parameters
    ----------
    model : GrammarGenerator, GraphGenerator or path
    derivation : Explanation or path
        What `explain` gave, or the file that it was saved to.

    Returns
    -------
    Level or networkx graph

    Raises
    ------
    InputError
        If the explanation was made with another grammar, or its file is damaged.

    Examples
    --------
    >>> generator = GraphGenerator().fit([nx.cycle_graph(size) for size in (6, 7, 9)])
    >>> nx.is_isomorphic(rederive(generator, explain(generator, nx.path_graph(4))), nx.path_graph(4))
    True
    """
    opened = _opened(model)
    if isinstance(opened, PlaceGenerator) and not isinstance(derivation, Explanation):
        return of_game(rederive_place(opened, derivation), opened.game)
    if isinstance(opened, PlaceGenerator) or isinstance(derivation, PlaceExplanation):
        raise InputError("this explanation was made with another grammar", fix="Pass that one.")
    return rederive_by(opened, derivation)


def _opened(model: _AnyModel) -> Model | PlaceGenerator:
    file = model if isinstance(model, str | os.PathLike) else None
    opened = model if file is None else load_model(file)
    if isinstance(opened, GrammarGenerator):
        return learner_of(opened)
    if not isinstance(opened, GraphGenerator):
        fix = "Name one that `levelgraph induce` learned from levels or graphs."
        raise InputError("this is not a grammar of levels or graphs", file=file, fix=fix)
    return opened
