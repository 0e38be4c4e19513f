"""The generators that an experiment can learn from a corpus, by name."""

import inspect
from collections.abc import Mapping
from typing import Any

import generators

LEARNERS: Mapping[str, str] = {
    "grammar": "GrammarGenerator",
    "lstm": "LstmGenerator",
    "ngram": "NgramGenerator",
    "priors": "PriorGrammarGenerator",
    "vae": "VaeGenerator",
}
"""Public classes with `fit` and `save`. The named arguments of each one's constructor are its options."""


def learner(name: str) -> Any:
    return getattr(generators, LEARNERS[name])


def options_of(name: str) -> dict[str, Any]:
    """The type of each option."""
    parameters = inspect.signature(learner(name)).parameters.values()
    return {one.name: one.annotation for one in parameters if one.default is not one.empty}
