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
from numbers import Integral

import numpy as np

from generators.base.generator import Seed
from generators.elites.algorithms import ModelLike, Task, choose_algorithm, choose_extras
from generators.elites.axes import choose_axes, metric_for
from generators.elites.emitter import Emitter
from generators.elites.loop import MapElites
from generators.elites.result import Elites
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base import limits
from levelgraph.base.errors import InputError, require_at_least, require_type
from levelgraph.metrics.registry import MetricLike
from levelgraph.metrics.style import Style

_log = logging.getLogger(__name__)


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search at the end of a batch. It is a `KeyboardInterrupt`.

    Parameters
    ----------
    elites : Elites
        What was found so far, kept as the attribute `elites`. It can be saved and loaded. Pass it to
        `search_elites` as `resume`, with the same arguments, to end as an unbroken search would.

    Examples
    --------
    >>> try:
    ...     found = search_elites("meadows", iterations=10, seed=1)
    ... except SearchInterrupted as stop:
    ...     stop.elites.save("unfinished.json")
    """

    def __init__(self, elites: Elites) -> None:
        super().__init__()
        self.elites = elites


def search_elites(
    corpus: CorpusLike,
    algorithm: str | Emitter = "gram-elites",
    *,
    iterations: int | None = None,
    behaviours: Sequence[MetricLike] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    bins: int | None = None,
    fitness: MetricLike | None = None,
    model: "ModelLike | None" = None,
    n: int | None = None,
    length: int | None = None,
    seed: Seed = None,
    workers: int | None = None,
    resume: Elites | None = None,
    progress: Callable[[int, int], object] | None = None,
    extras: Sequence[str] = (),
) -> Elites:
    """Fill a map with segments or levels in the style of a corpus, by MAP-Elites.

    Settings that are left out come from the algorithm and the game, as docs/elites.md says.

    Parameters
    ----------
    corpus : Corpus, folder, corpus name, or list of levels
    algorithm : str or Emitter
        "gram-elites", "standard", "ngram", "guided", "grammar", "playmapper", "vae", "vae-cma-mae", or an
        instance of your own subclass of `Emitter`.
    iterations : int, optional
        How many follow the first population. Most algorithms do 50,000, of two children each.
    behaviours : list of str, Metric or function, optional
        The 1 to 4 sides of the map. A function takes a `Level` and gives a number. A lambda is named
        `behaviour_1`, `behaviour_2`... by its place.
    ranges : dict of str to (float, float), optional
        What a behaviour spans, by its name. By default a `Metric` spans its `range`, and a function 0 to 1.
        A value outside goes into the nearest bin.
    bins : int, optional
        The bins along each behaviour.
    fitness : str, Metric or function, optional
        It chooses among usable levels, and higher is better. Without it a bin keeps its first usable level.
    model : GrammarGenerator, VaeGenerator or path, optional
        A grammar for "grammar", which otherwise induces one, or for "playmapper", which then mutates with it.
        A VAE for "vae" and "vae-cma-mae".
    n, length : int, optional
        The n of the n-gram, and the slices of a segment.
    seed : int or numpy.random.Generator, optional
        From a generator, or without a seed, a number is drawn and kept as the result's `seed`. A search that
        resumes then keeps the number that it had.
    workers : int, optional
        Threads that play a batch: by default the cores, up to 4. They never change the result.
    resume : Elites, optional
        The `elites` of a `SearchInterrupted`. All other arguments but `workers` and `progress` must be as
        they were. A change inside your own functions or emitter may go unnoticed.
    progress : callable, optional
        After each batch it is given the iterations done and the number of usable bins.
    extras : list of str
        Our additions to a paper's algorithm, such as "shifted-crossover" for "gram-elites". Without them
        the algorithm is the paper's. `levelgraph elites --help` lists them.

    Returns
    -------
    Elites

    Raises
    ------
    InputError
        If a setting is wrong, `resume` does not fit, or your own metric or emitter returns the wrong thing.
    SearchInterrupted
        On Ctrl-C.

    Examples
    --------
    >>> found = search_elites("meadows", iterations=100, seed=1)
    >>> found.evaluations, found.levels[0].width
    (700, 25)
    """
    chosen = choose_algorithm(algorithm, length, model)
    corpus = as_corpus(corpus)
    game = corpus.game
    seed = _number_of(seed, resume)
    label = algorithm if isinstance(algorithm, str) else type(algorithm).__name__
    additions = choose_extras(chosen, label, extras)
    workers = min(os.cpu_count() or 1, 4) if workers is None else workers
    iterations = chosen.iterations if iterations is None else iterations
    length = game.search.length if length is None else length
    require_type("iterations", iterations, Integral, "Give a whole number.")
    for name, value, least in (("iterations", iterations, 0), ("seed", seed, 0), ("workers", workers, 1)):
        require_at_least(name, value, least)
    limits.ITERATIONS.require(iterations)
    limits.LENGTH.require(length)
    style = Style(corpus, game.search.n if n is None else n)
    axes = choose_axes(
        game, behaviours, ranges or {}, bins, chosen.usual_map(corpus if chosen.on_segments else style.corpus)
    )
    ranking = None if fitness is None else metric_for(fitness, "fitness", game)
    emitter = chosen.emitter(Task(style, length, list(axes), model, additions))
    if not game.is_playable and not chosen.on_segments:
        _log.warning("The game %s does not say how it is played, so no level is checked.", game.name)
    settings = [
        label,
        iterations,
        seed,
        style.n,
        length,
        fitness is None,
        *map(astuple, axes),
        *sorted(additions),
    ]
    request = _digest([settings, emitter.identity, game.definition, [level.rows for level in corpus]])

    loop = MapElites(emitter, axes, style, ranking, seed)
    if resume is not None:
        if resume.unfinished is None or resume.unfinished.get("request") != request:
            cause = "the saved search has ended, or had another corpus or other settings"
            raise CannotResume(cause, fix="Resume it as it was started, or start afresh.")
        if isinstance(algorithm, Emitter) and "genomes" not in resume.unfinished:
            fix = "Start afresh, with a `to_json`, `from_json` and `memory` that keep to plain JSON."
            raise CannotResume(f"{label} could not save its genomes or its memory", fix=fix)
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
        found = loop.result(label, time.perf_counter() - start, request if unfinished else None)
    if unfinished:
        raise SearchInterrupted(found)
    return found


class CannotResume(InputError):  # noqa: N818
    """The search that was given as `resume` does not fit."""


def _number_of(seed: Seed, resume: Elites | None) -> int:
    if isinstance(seed, int | np.integer):
        return int(seed)
    if seed is not None and not isinstance(seed, np.random.Generator):
        raise InputError(f"the seed is {seed!r}", fix="Give a whole number, or a numpy Generator.")
    if resume is not None:
        return resume.seed
    return secrets.randbits(32) if seed is None else int(seed.integers(2**32))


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
