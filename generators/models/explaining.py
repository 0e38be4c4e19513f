"""Explaining a level, a map or a graph by any grammar, and getting it back from the explanation."""

import os
from typing import Any, TypeAlias

from generators.from_grammar.explanation import Explanation, Model, Subject, explain_by, rederive_by
from generators.from_graphs.generator import GraphGenerator
from generators.from_places.explanation import PlaceExplanation, explain_place, rederive_place
from generators.from_places.generator import PlaceGenerator
from generators.models.grammars import GrammarGenerator, learner_of
from generators.models.loading import load_model
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike

_AnyModel: TypeAlias = GrammarGenerator | GraphGenerator | PathLike


def explain(model: _AnyModel, subject: "Subject | PathLike") -> Any:
    """Parse any level of a grammar's game, or any labelled graph. Each may be given as a file.

    The result is an `Explanation`, or for a grammar of places a value with the same figures and methods.

    >>> generator = GrammarGenerator().fit("meadows")
    >>> level = generator.sample(length=120, seed=1)[0]
    >>> rederive(generator, explain(generator, level)) == level
    True
    """
    opened = _opened(model)
    return (
        explain_place(opened, subject) if isinstance(opened, PlaceGenerator) else explain_by(opened, subject)
    )


def rederive(model: _AnyModel, derivation: Explanation | PlaceExplanation | PathLike) -> Subject:
    """The level or graph that an explanation, or the file that it was saved to, stands for."""
    opened = _opened(model)
    if isinstance(opened, PlaceGenerator) and not isinstance(derivation, Explanation):
        return rederive_place(opened, derivation)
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
