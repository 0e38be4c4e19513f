"""Generated levels together with the very steps that made them."""

from collections.abc import Container
from typing import Any, NamedTuple

from generators.base.batches import Batch
from generators.base.generator import Seed
from generators.from_grammar.canvas import lay_graph
from generators.from_grammar.generator import StripGenerator, sample_with_steps
from generators.from_grammar.scenes import closing_rules
from generators.from_grammar.terminals import Cell, Stretch, cell_at
from generators.models.grammars import GrammarGenerator, learner_of
from generators.report.growth import growth_of
from generators.report.wording import one_line, percent, terminal_words
from grammar.model import Grammar, Parse
from grammar.rewriting import Trace, trace


class Derived(NamedTuple):
    levels: Batch
    derivations: list[dict[str, Any]]


def derive_batch(
    generator: GrammarGenerator,
    count: int,
    seed: Seed,
    checked: bool = True,
    size: tuple[int, int] | None = None,
) -> Derived:
    """What `sample` gives, checked only if the game can tell. Most levels come with their steps."""
    learner = learner_of(generator)
    if not isinstance(learner, StripGenerator):
        levels, plans = generator.sample(count, size=size, seed=seed, checked=checked), learner.plans
        return Derived(levels, [_of_plan(plans.grammar, level.plan) for level in levels] if plans else [])
    if checked and size is None:
        return derive_levels(learner, count, seed)
    return Derived(
        generator.sample(count, size=size, seed=seed, checked=checked and learner.game.is_playable), []
    )


def derive_levels(generator: StripGenerator, count: int, seed: Seed) -> Derived:
    """The levels that `sample` gives for this seed. They are completable, if the game can tell."""
    levels, steps = sample_with_steps(generator, count, seed)
    pairs = zip(levels, steps, strict=True)
    return Derived(levels, [_derivation(generator, own, level.height) for level, own in pairs])


def _derivation(generator: StripGenerator, steps: tuple[int, ...], height: int) -> dict[str, Any]:
    """The tree of steps, and the terminals. A box is (x, y, width, height), as on the screen."""
    grammar, game = generator.grammar, generator.game
    traced, closing = trace(grammar, Parse((steps,))), closing_rules(grammar)

    def box(first: Cell, last: Cell) -> tuple[int, int, int, int]:
        return first[0], height - 1 - last[1], last[0] - first[0] + 1, last[1] - first[1] + 1

    parts = []
    for laid, maker in zip(lay_graph(traced.graph, game), traced.makers, strict=True):
        terminal, (x, up) = laid.terminal, laid.origin
        part = {"step": maker, "label": one_line(terminal.label)}
        part["words"] = one_line(terminal_words(terminal.label, game))
        if isinstance(terminal, Stretch):
            # A stretch also answers for the empty space in its slices.
            dx, dh = cell_at(terminal.length - 1, generator.breadth - 1, game)
            parts.append(part | {"box": box((x, up), (x + dx, up + dh)), "frame": True})
        elif laid.cells:
            parts.append(part | {"box": box(laid.cells[0][0], laid.cells[-1][0]), "frame": False})
    return {"steps": _steps(grammar, steps, traced, closing), "parts": parts}


def _of_plan(grammar: Grammar, plan: Any) -> dict[str, Any]:
    steps = tuple(plan.graph["derivation"])
    traced = trace(grammar, Parse((steps,)))
    entries = _steps(grammar, steps, traced)
    for at, entry in enumerate(entries):
        made = (label for label, maker in zip(traced.graph.labels, traced.makers, strict=True) if maker == at)
        entry["name"] = entry["name"] or one_line("; ".join(made))
    return {"steps": entries, **growth_of(grammar, steps, traced, plan)}


def _steps(
    grammar: Grammar, steps: tuple[int, ...], traced: Trace, closing: Container[str | None] = ()
) -> list[dict[str, Any]]:
    return [
        {
            "production": number,
            "parent": use.parent,
            "onward": use.symbol in closing,
            "rule": one_line(grammar.productions[number].symbol),
            "name": one_line(grammar.productions[number].name),
            "chance": percent(grammar.probabilities[number]),
        }
        for number, use in zip(steps, traced.uses, strict=True)
    ]
