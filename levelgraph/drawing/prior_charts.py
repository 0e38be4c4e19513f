"""What a picture of a prior graph shows: all of it, or its condensation and its busiest part."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from levelgraph.graphs.priors.analysis import PriorAnalysis
from levelgraph.graphs.priors.graph import Priors, Run

MOST_CARDS = 48
_BUSIEST = 24
_THUMBNAILS = 6

KEPT, PASSING = "#1b7f4d", "#8a8f98"
_CYCLES = ("#d55e00", "#0072b2", "#b04a9c", "#b58900", "#5b4bc4", "#00929b")


class Card(NamedTuple):
    """A node of the picture."""

    priors: Sequence[Run]
    caption: str
    colour: str


class Chart(NamedTuple):
    heading: str
    cards: Sequence[Card]
    arrows: Mapping[tuple[int, int], int]
    """How often the corpus goes from one card to another."""


def charts_of(analysis: PriorAnalysis) -> list[Chart]:
    priors = analysis.priors
    colours = {
        prior: component_colour(priors, rank) for rank, part in enumerate(priors.components) for prior in part
    }
    starts, ends = ({dead.slices for dead in side} for side in (analysis.dead_starts, analysis.dead_ends))

    def chart(heading: str, groups: Sequence[Sequence[Run]], *, loops: bool) -> Chart:
        cards = []
        for group in groups:
            notes = [f"{len(group)} priors"] * (len(group) > 1)
            notes += ["dead start"] * (not starts.isdisjoint(group)) + ["dead end"] * (
                not ends.isdisjoint(group)
            )
            shown = sorted(group, key=lambda prior: -priors.prior_counts[prior])[:_THUMBNAILS]
            cards.append(Card(shown, ", ".join(notes), colours[group[0]]))
        numbers = {prior: number for number, group in enumerate(groups) for prior in group}
        arrows: Counter[tuple[int, int]] = Counter()
        for run, count in priors.ngram_counts.items():
            u, v = numbers.get(run[:-1]), numbers.get(run[1:])
            if u is not None and v is not None and (loops or u != v):
                arrows[u, v] += count
        return Chart(heading, cards, arrows)

    if len(priors) <= MOST_CARDS:
        return [chart("Every prior", [[prior] for prior in priors.ids], loops=True)]
    groups = _condensed(priors, {prior for prior, colour in colours.items() if colour == PASSING})
    heading = "The condensation: a card for each component or chain, with its commonest priors"
    if len(groups) > MOST_CARDS:
        heading += f" (the largest {MOST_CARDS} of {len(groups)})"
    charts = [chart(heading, groups[:MOST_CARDS], loops=False)]
    if analysis.kept.ngram_counts:
        busiest = [[prior] for prior in _busiest(analysis.kept)]
        charts.append(
            chart(f"The {len(busiest)} busiest priors of the largest component", busiest, loops=True)
        )
    return charts


def component_colour(priors: Priors, rank: int) -> str:
    first, *others = priors.components[rank]
    loops = len(set(first)) == 1 and (*first, first[0]) in priors.ngram_counts
    if not others and not loops:
        return PASSING
    return _CYCLES[(rank - 1) % len(_CYCLES)] if rank else KEPT


def _condensed(priors: Priors, passing: set[Run]) -> list[Sequence[Run]]:
    """The components, with each unbranching chain of priors that are on no cycle as one."""
    graph = nx.DiGraph((run[:-1], run[1:]) for run in priors.ngram_counts)
    chains: nx.utils.UnionFind[Run] = nx.utils.UnionFind()
    for u, v in graph.edges:
        if u in passing and v in passing and graph.out_degree(u) == graph.in_degree(v) == 1:
            chains.union(u, v)
    groups: dict[Run, list[Run]] = {}
    for part in priors.components:
        groups.setdefault(chains[part[0]], []).extend(part)
    return sorted(groups.values(), key=lambda group: (group[0] in passing, -len(group)))


def _busiest(priors: Priors) -> list[Run]:
    """Grown from the commonest prior along the commonest transitions, so that they hang together."""
    chosen = [max(priors.ids, key=priors.prior_counts.__getitem__)]
    runs = sorted(priors.ngram_counts, key=lambda run: -priors.ngram_counts[run])
    while len(chosen) < min(_BUSIEST, len(priors)):
        run = next(run for run in runs if (run[:-1] in chosen) != (run[1:] in chosen))
        chosen.append(run[1:] if run[:-1] in chosen else run[:-1])
    return chosen
