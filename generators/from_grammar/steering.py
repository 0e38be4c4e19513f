"""Steering derivations: the grammar's weights are tilted until its levels hold what was asked for."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from generators.base.requirements import Element, Requirement
from generators.from_grammar.terminals import Piece, Stretch, length_of, parse_terminal
from grammar.model import Grammar
from grammar.sizes import SizeTable
from levelgraph.base.errors import RequestError

_Floats = NDArray[np.float64]

_STRONGEST_TILT = 4.0
_HALVINGS = 7
_ROUNDS = 2
_STEP = 0.01


def tilted_weights(grammar: Grammar, requirements: Sequence[Requirement], length: int) -> list[float]:
    """Weights under which each count's mean is within its bounds.

    A production's weight is multiplied by one factor for each such element that it makes. Among levels
    with equal counts, this leaves the grammar's own preferences as they are.
    """
    weights, bounded = np.array(grammar.probabilities), []
    for requirement in requirements:
        if isinstance(requirement.subject, Element):
            counts = _counts(grammar, requirement.subject)
            if requirement.high == 0:
                weights[counts > 0] = 0
                _require(_log_chance(grammar, weights, length) > -math.inf, requirement, "always has some")
            else:
                _require(counts.any() or not requirement.low, requirement, "never has any")
                bounded.append((requirement, counts))
    tilts = np.zeros((len(bounded), len(weights)))
    for _ in range(_ROUNDS if len(bounded) > 1 else 1):
        for row, (requirement, counts) in enumerate(bounded):
            tilts[row] = 0
            tilts[row] = counts * _tilt(
                grammar, weights * np.exp(tilts.sum(axis=0)), counts, requirement, length
            )
    tilted: list[float] = (weights * np.exp(tilts.sum(axis=0))).tolist()
    return tilted


def _counts(grammar: Grammar, element: Element) -> _Floats:
    """How many of an element each production makes itself."""

    def count(label: str) -> int:
        terminal = None if label in grammar.rules else parse_terminal(label)
        if isinstance(terminal, Piece):
            return terminal.height * sum(tile in element.tiles for tile in terminal.tiles)
        if isinstance(terminal, Stretch) and element.is_gap:
            return all(band.first for band in terminal.bands)
        if isinstance(terminal, Stretch):
            lanes = (band.last - band.first + 1 for band in terminal.bands if band.tile in element.tiles)
            return terminal.length * sum(lanes)
        return 0

    return np.array([sum(map(count, production.graph.labels)) for production in grammar.productions], float)


def _tilt(
    grammar: Grammar, weights: _Floats, counts: _Floats, requirement: Requirement, length: int
) -> float:
    """The logarithm of the factor that brings the mean count to its nearest bound."""

    def mean(tilt: float) -> float:
        low, high = (
            _log_chance(grammar, weights * np.exp(counts * at), length) for at in (tilt, tilt + _STEP)
        )
        return (high - low) / _STEP

    usual = mean(0)
    target = min(max(usual, requirement.low), requirement.high)
    if target == usual:
        return 0.0
    # Elements such as floor tiles come many to a production, and need a gentler factor.
    weak, strong = 0.0, math.copysign(_STRONGEST_TILT / max(1, np.median(counts[counts > 0])), target - usual)
    if (target - mean(strong)) * strong > 0:
        return strong
    for _ in range(_HALVINGS):
        middle = (weak + strong) / 2
        weak, strong = (middle, strong) if (target - mean(middle)) * middle > 0 else (weak, middle)
    return strong


def _log_chance(grammar: Grammar, weights: _Floats, length: int) -> float:
    return SizeTable(grammar, length_of, length, weights.tolist()).log_chance(grammar.start, length)


def _require(is_possible: bool | np.bool_, requirement: Requirement, what: str) -> None:
    if not is_possible:
        cause = f"{requirement.text} cannot be met: a level of this grammar {what}"
        raise RequestError(cause, fix="Leave that out, or learn from other levels.")
