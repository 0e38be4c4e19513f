"""Whether a prior graph is strongly connected, where it is not, and what pruning it loses."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from levelgraph.base.hooks import picture
from levelgraph.base.reprs import short_repr
from levelgraph.graphs.priors.graph import Priors, Run, sequences_of, workable_n
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game
from levelgraph.model.level import Level


class DeadPrior(NamedTuple):
    """A prior that nothing leads to, or that nothing follows."""

    slices: Run
    file: str
    """The first level that holds it."""
    position: int
    """The index of its first slice in that level, from 0, in the order of travel."""
    place: str
    """Its columns or lines, as a text editor shows them."""


@dataclass(frozen=True)
class PriorAnalysis:
    """What `analyse_priors` found. `kept` is the largest strongly connected component of `priors`.

    Examples
    --------
    >>> from levelgraph import analyse_priors
    >>> analysis = analyse_priors("meadows", 2)
    >>> len(analysis.kept) <= len(analysis.priors) == analysis.summary()["priors"]
    True
    """

    game: Game
    priors: Priors
    kept: Priors
    dead_starts: tuple[DeadPrior, ...]
    dead_ends: tuple[DeadPrior, ...]
    advice: str
    """If the graph has no cycle, which n would work. Otherwise empty."""

    @property
    def strongly_connected(self) -> bool:
        return len(self.priors.components) == 1

    def summary(self) -> dict[str, Any]:
        """The counts, in JSON's types."""
        priors, kept = self.priors, self.kept
        return {
            "n": priors.n,
            "slices": len(priors.slices),
            "priors": len(priors),
            "transitions": len(priors.ngram_counts),
            "strongly_connected": self.strongly_connected,
            "components": len(priors.components),
            "dead_starts": len(self.dead_starts),
            "dead_ends": len(self.dead_ends),
            "kept_priors": len(kept),
            "kept_transitions": len(kept.ngram_counts),
            "kept_slices": len(kept.slices),
            "kept_share": sum(kept.ngram_counts.values()) / sum(priors.ngram_counts.values()),
            "lost_tiles": sorted(set("".join(priors.slices)).difference(*kept.slices)),
            "dead_start_places": [dead._asdict() for dead in self.dead_starts],
            "dead_end_places": [dead._asdict() for dead in self.dead_ends],
        }

    def __repr__(self) -> str:
        return short_repr(
            self,
            "strongly_connected",
            n=self.priors.n,
            priors=len(self.priors),
            dead_starts=len(self.dead_starts),
            dead_ends=len(self.dead_ends),
        )

    def _repr_svg_(self) -> str | None:
        svg: str | None = picture("priors_svg", self)
        return svg


def analysis_of(corpus: Corpus, n: int) -> PriorAnalysis:
    """See `levelgraph.analyse_priors`."""
    corpus = corpus.aligned()
    sequences = sequences_of(corpus)
    priors = Priors.of_sequences(sequences, n)
    entered = {run[1:] for run in priors.ngram_counts}
    left = {run[:-1] for run in priors.ngram_counts}
    starts: dict[Run, DeadPrior] = {}
    ends: dict[Run, DeadPrior] = {}
    # Only the two ends of a level can lack a neighbour.
    for level, slices in zip(corpus, sequences, strict=True):
        for at, alive, dead in ((0, entered, starts), (len(slices) - n + 1, left, ends)):
            prior = tuple(slices[at : at + n - 1])
            if len(slices) >= n - 1 and prior not in alive:
                place = place_of(level, corpus.game, at, n - 1)
                dead.setdefault(prior, DeadPrior(prior, level.source, at, place))
    advice = "" if priors.has_cycle else workable_n(sequences, n)
    return PriorAnalysis(corpus.game, priors, priors.pruned(), (*starts.values(),), (*ends.values(),), advice)


def place_of(level: Level, game: Game, at: int, count: int) -> str:
    """Where `count` slices from index `at` stand in a level's file."""
    word, first = "column", level.first_column + at
    if game.vertical:
        word, first = "line", level.first_line + level.height - at - count
    return f"{word} {first}" if count == 1 else f"{word}s {first} to {first + count - 1}"
