"""Running a search: its settings, its progress, and stopping and resuming it."""

import hashlib
import json
import logging
import os
import secrets
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import astuple

from generators.elites.algorithms import ModelLike, Task, choose_algorithm
from generators.elites.axes import BehaviourLike, choose_axes
from generators.elites.result import Elites
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base import limits
from levelgraph.base.errors import InputError, require_at_least
from levelgraph.metrics.metric import metric_of
from levelgraph.metrics.style import Style
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. Pass `elites` as `resume` to go on with it."""

    def __init__(self, elites: Elites) -> None:
        super().__init__()
        self.elites = elites


def search_elites(
    corpus: CorpusLike,
    algorithm: str = "gram-elites",
    *,
    iterations: int | None = None,
    behaviours: Sequence[BehaviourLike] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    bins: int | None = None,
    fitness: Callable[[Level], float] | None = None,
    model: ModelLike | None = None,
    n: int | None = None,
    length: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    resume: Elites | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Elites:
    """Fill a map with segments or levels in the style of a corpus, by MAP-Elites. See docs/elites.md.

    A behaviour is a metric's name or a function of a level. `fitness` chooses among usable levels:
    higher is better. `progress` is given the iterations done and the usable bins after each batch.
    `model` is the grammar, or its file, for "grammar", which otherwise induces one, and for
    "playmapper", which then mutates with it. For "vae" and "vae-cma-mae" it is a `VaeGenerator`, or
    its file. Settings that are left out come from the algorithm and the game. Ctrl-C raises
    `SearchInterrupted`.

    >>> found = search_elites("meadows", iterations=100, seed=1)
    >>> found.evaluations, found.levels[0].width
    (700, 25)
    """
    chosen = choose_algorithm(algorithm, length, model)
    corpus = as_corpus(corpus)
    game = corpus.game
    if seed is None:
        seed = resume.seed if resume else secrets.randbits(32)
    workers = min(os.cpu_count() or 1, 4) if workers is None else workers
    iterations = chosen.iterations if iterations is None else iterations
    length = game.search.length if length is None else length
    for name, value, least in (("iterations", iterations, 0), ("seed", seed, 0), ("workers", workers, 1)):
        require_at_least(name, value, least)
    limits.ITERATIONS.require(iterations)
    limits.LENGTH.require(length)
    style = Style(corpus, game.search.n if n is None else n)
    axes = choose_axes(
        game, behaviours, ranges or {}, bins, chosen.usual_map(corpus if chosen.on_segments else style.corpus)
    )
    emitter = chosen.emitter(Task(style, length, list(axes), model))
    if not game.is_playable and not chosen.on_segments:
        _log.warning("The game %s does not say how it is played, so no level is checked.", game.name)
    settings = [algorithm, iterations, seed, style.n, length, fitness is None, *map(astuple, axes)]
    request = _digest([settings, emitter.identity, game.definition, [level.rows for level in corpus]])

    from generators.elites.loop import MapElites  # pyribs takes seconds to import: bad input need not wait.

    loop = MapElites(emitter, axes, style, metric_of(fitness, "fitness") if fitness else None, seed)
    if resume is not None:
        if resume.unfinished is None or resume.unfinished.get("request") != request:
            cause = "the saved search has ended, or had another corpus or other settings"
            raise CannotResume(cause, fix="Resume it as it was started, or start afresh.")
        try:
            loop.restore(resume, resume.unfinished)
        except (ValueError, LookupError, TypeError, OverflowError) as error:
            raise CannotResume(f"the saved search is damaged ({error})", fix="Start afresh.") from None

    start = time.perf_counter()
    with ThreadPoolExecutor(workers) as pool, _held_interrupt() as interrupted:
        while not loop.evaluations or (loop.iterations < iterations and not interrupted.is_set()):
            loop.step(iterations - loop.iterations, pool, workers)
            if progress:
                progress(loop.iterations, len(loop.found_at))
        unfinished = loop.iterations < iterations
        found = loop.result(algorithm, time.perf_counter() - start, request if unfinished else None)
    if unfinished:
        raise SearchInterrupted(found)
    return found


class CannotResume(InputError):  # noqa: N818
    """The search that was given as `resume` does not fit."""


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


@contextmanager
def _held_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets an event, so that no batch is cut in two. A second one stops at once."""
    interrupted = threading.Event()
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupted
        return

    def hold(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, hold)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
