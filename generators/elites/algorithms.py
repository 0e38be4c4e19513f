"""The search algorithms by name, and what each needs to make its emitter.

Grammars and scipy take longer to import than Gram-Elites takes to run, so those that need them import late.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from generators.elites.axes import Axis, UsualMap
from generators.elites.checked import CheckedEmitter
from generators.elites.cma_mae import CmaMae
from generators.elites.emitter import Emitter
from generators.elites.latent import LatentOperators, usual_latent_map
from generators.elites.segments import SHIFTED, NgramOperators, StandardOperators, Walks
from generators.elites.whole_levels import EXTRAS, TileMutators, usual_map
from generators.neural.vae.generator import VaeGenerator, model_for
from generators.neural.vae.model import VaeModel
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike
from levelgraph.metrics.style import Style
from levelgraph.model.corpus import Corpus

if TYPE_CHECKING:
    from generators.from_grammar.generator import StripGenerator
    from generators.models.grammars import GrammarGenerator

ModelLike: TypeAlias = "GrammarGenerator | VaeGenerator | PathLike"


class Task(NamedTuple):
    style: Style
    length: int
    axes: Sequence[Axis]
    model: "ModelLike | None"
    extras: frozenset[str] = frozenset()

    def grammar(self) -> "StripGenerator":
        """The model, which must fit the corpus, or else a grammar that is induced from the corpus."""
        from generators.from_grammar.generator import StripGenerator
        from generators.models.grammars import GrammarGenerator, strips_in

        corpus = self.style.corpus
        if self.model is None:
            return StripGenerator().fit(corpus)
        if isinstance(self.model, VaeGenerator):
            raise InputError("this algorithm needs a grammar, not a VAE", fix="Choose the algorithm vae.")
        model = self.model if isinstance(self.model, GrammarGenerator) else GrammarGenerator.load(self.model)
        file = None if isinstance(self.model, GrammarGenerator) else self.model
        strips = strips_in(model, file)
        ours, theirs = corpus.game.breadth_of(corpus.levels[0]), model.breadth
        if list(model.game.tiles) != list(corpus.game.tiles) or ours != theirs:
            raise InputError(
                f"the model makes {model.game.name} levels {theirs} tiles across, "
                f"and the corpus has {corpus.game.name} levels {ours} across",
                file=file,
                fix="Induce the model from this corpus.",
            )
        return strips


class Algorithm(NamedTuple):
    emitter: Callable[[Task], Emitter]
    takes_model: bool = False
    takes_length: bool = True
    iterations: int = 50_000
    """The default."""
    usual_map: Callable[[Corpus], UsualMap | None] = lambda _: None
    on_segments: bool = False
    """Whether it works on square segments, which are cut from the levels as they came, or from a blend."""
    extras: Collection[str] = ()
    """Our additions to a paper's algorithm, which are off unless named. `elites --help` explains them."""


def _guided(task: Task) -> Emitter:
    from generators.elites.guided import Guided

    return Guided(task.style, task.length, task.axes)


def _subtrees(task: Task) -> Emitter:
    from generators.elites.derivations import Subtrees

    return Subtrees(task.grammar(), task.length)


def _playmapper(task: Task) -> Emitter:
    if task.model is None:
        return TileMutators(task.style.corpus, task.axes, task.extras)
    from generators.elites.redrawn_spans import GrammarMutators

    return GrammarMutators(task.style.corpus, task.axes, task.grammar(), task.extras)


def _latent(emitter: Callable[[VaeModel, Sequence[Axis]], Emitter]) -> Algorithm:
    return Algorithm(
        lambda task: emitter(model_for(task.style.source.game, task.model), task.axes),
        takes_model=True,
        takes_length=False,
        iterations=100_000 - LatentOperators.first_count,
        usual_map=usual_latent_map,
        on_segments=True,
    )


ALGORITHMS: Mapping[str, Algorithm] = {
    "gram-elites": Algorithm(
        lambda task: NgramOperators(task.style, task.length, SHIFTED in task.extras), extras=[SHIFTED]
    ),
    "standard": Algorithm(lambda task: StandardOperators(task.style, task.length)),
    "ngram": Algorithm(lambda task: Walks(task.style, task.length)),
    "guided": Algorithm(_guided),
    "grammar": Algorithm(_subtrees, takes_model=True),
    "playmapper": Algorithm(
        _playmapper, takes_model=True, takes_length=False, iterations=2000, usual_map=usual_map, extras=EXTRAS
    ),
    "vae": _latent(lambda model, _: LatentOperators(model)),
    "vae-cma-mae": _latent(CmaMae),
}


def choose_extras(algorithm: Algorithm, label: str, extras: Sequence[str]) -> frozenset[str]:
    """The additions that were named, which must be this algorithm's."""
    names = [extras] if isinstance(extras, str) else list(extras)
    for name in names:
        if not isinstance(name, str) or name not in algorithm.extras:
            fix = suggest(str(name), algorithm.extras) if algorithm.extras else "Leave it out."
            raise InputError(f"the algorithm {label} has no extra named {name!r}", fix=fix)
    return frozenset(names)


def choose_algorithm(name: str | Emitter, length: int | None, model: object) -> Algorithm:
    """The algorithm of that name or emitter, which must take a length and a model if they are given."""
    if isinstance(name, Emitter):
        if length is not None or model is not None:
            raise InputError("an emitter has its own length and model", fix="Leave them out.")
        return Algorithm(lambda task: CheckedEmitter(name, task.style.corpus.game))
    if not isinstance(name, str):
        raise InputError(f"{name!r} is no algorithm", fix="Pass a name, or an instance of an Emitter.")
    if name not in ALGORITHMS:
        raise InputError(f"there is no algorithm named {name!r}", fix=suggest(name, ALGORITHMS))
    chosen = ALGORITHMS[name]
    if length is not None and chosen.on_segments:
        raise InputError(
            f"the algorithm {name} makes square segments of one size", fix="Leave the length out."
        )
    if length is not None and not chosen.takes_length:
        fix = "Leave it out, or give the behaviour size a range, as in size=100:200."
        raise InputError(f"the algorithm {name} makes levels of many lengths", fix=fix)
    if model is not None and not chosen.takes_model:
        takers = " or ".join(other for other, each in ALGORITHMS.items() if each.takes_model)
        raise InputError(f"the algorithm {name} uses no model", fix=f"Leave it out, or choose {takers}.")
    return chosen
