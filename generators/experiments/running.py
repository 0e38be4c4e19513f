"""Running an experiment: handing out what is not done yet, and saving each result as it comes."""

import logging
import math
import os
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from generators.experiments import work
from generators.experiments.plan import Condition, plan
from generators.experiments.store import Run, Store
from generators.experiments.study import read_study
from generators.experiments.tables import Results, Row, summary_rows, tables
from generators.experiments.workers import ClusterWorkers, LocalWorkers, Workers
from levelgraph.base import limits
from levelgraph.base.errors import InputError, require_at_least
from levelgraph.base.files import PathLike, write_file, write_files
from levelgraph.base.reprs import short_repr

_log = logging.getLogger(__name__)
_POLL_SECONDS = 0.5


@dataclass(frozen=True, repr=False)
class ExperimentResult:
    """What `run_experiment` did. `pandas.DataFrame` takes its rows.

    Parameters
    ----------
    ran, resumed, waiting : int
        The runs that it did, those that the folder held already, and those that the time limit left.
    failures : tuple of dict
        The `corpus`, `method`, `seed` and `error` of each run that failed.
    summary : tuple of dict
        The rows of `summary.csv`: one for each condition and measure.

    Examples
    --------
    >>> ExperimentResult(ran=4, resumed=2, waiting=0, failures=(), summary=())
    <ExperimentResult ran=4, resumed=2, waiting=0, failed=0>
    """

    ran: int
    resumed: int
    waiting: int
    failures: tuple[Row, ...]
    summary: tuple[Row, ...]

    def __repr__(self) -> str:
        return short_repr(self, "ran", "resumed", "waiting", failed=len(self.failures))


def run_experiment(
    experiment: PathLike,
    folder: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    data: PathLike | None = None,
    only: Sequence[str] = (),
    seeds: int | None = None,
    minutes: float | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> ExperimentResult:
    """Do the runs of an experiment that `folder` does not hold yet, and write its tables and pictures.

    Parameters
    ----------
    experiment : path or str
        A TOML file as the notes describe it, or the name of a shipped one.
    folder : path
        Each run is saved there as it ends, so the same call takes up a study that was stopped.
    workers : int, optional
        Local processes, by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, in place of `workers`.
    data : path, optional
        A folder in which each corpus is looked for first.
    only : list of str
        Only these corpora, searches or generators.
    seeds : int, optional
        Only that many of the seeds, from the first.
    minutes : float, optional
        No run starts after this time. At 0 it only writes the tables and pictures of finished runs.
    progress : callable, optional
        It is given the runs that have ended, and the number of all.

    Returns
    -------
    ExperimentResult
        A failed run raises nothing, and is listed in its `failures`.

    Raises
    ------
    InputError
        If the file or an argument is wrong, a corpus is missing, or the folder cannot be written.

    Notes
    -----
    Workers import the calling script, so call this under `if __name__ == "__main__":`. Runs go seed by seed,
    so a time limit leaves each condition with about as many. A local worker that dies fails one run, and is
    replaced. On a cluster, a lost worker's runs go to another.

    The file starts with `format = "levelgraph-experiment"` and `version = 1`. Its paths start at its folder.

    - `seeds` is a number of seeds from 0, or a list. `metrics` are averaged over a run's levels, which in a
      search are the usable ones. With `keep_levels`, those levels are written to `levels/RUN/`.
    - `[corpora.NAME]` has `levels`, which is a file, a folder, a corpus name or a list of them, and by
      default NAME. It may have a `game`. In place of both, `blend` lists other corpora whose games are
      blended.
    - `[searches.NAME]` has an `algorithm`, by default NAME. It takes `iterations`, `behaviours`, `ranges`,
      `bins`, `n`, `length` and `extras` as `search_elites` does, as in `ranges.density = [0, 0.5]`.
    - `[generators.NAME]` has a `generator`, by default NAME: "grammar", "ngram", "priors", "lstm" or "vae".
      It takes the named parameters of that class, and `count` (10 by default), `length`, `checked` and
      `require` as `Generator.sample` does.
    - Both kinds of table take `corpora`, to run on only those. `model` is a saved model's file, or a table
      such as `{ generator = "grammar", boldness = 0.5 }`. `grid.KEY` lists values for a setting, a parameter
      or `model`. A model is learned once for each corpus and set of parameters, and is kept in `models/`.

    A run is known by its levels, game, settings, model, metrics, `keep_levels` and seed. These files cover
    the runs that the last call chose:

    - `runs.csv` has each run's `corpus`, `method`, grid settings, `seed`, name (`run`), counts and metrics.
    - `summary.csv` has, for each condition and `measure`, the `runs`, their `mean`, its 95% interval by
      Student's t (`low`, `high`), and the `least` and `most`. `metrics.png` draws the metrics among them.
    - `curves.csv` and `curves.png` have the usable bins by iteration, with that interval.
    - `shares.csv` has the share of runs in which each bin was usable, and `heatmaps.png` draws it over the
      first two behaviours.
    - `costs.csv` has each run's CPU seconds. A worker's first run includes its imports.
    - `failures.csv` has each failed run and its error.

    In a CSV file, a name that starts as a formula does gets a `'` before it.

    Examples
    --------
    With no time to run, it counts what there is to do.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     run_experiment("gram-elites-quick", folder, only=["meadows", "guided"], seeds=2, minutes=0)
    <ExperimentResult ran=0, resumed=0, waiting=2, failed=0>
    """
    deadline = time.monotonic() + (math.inf if minutes is None else 60 * minutes)
    for name, value, least in (("workers", workers, 1), ("seeds", seeds, 1), ("minutes", minutes, 0)):
        if value is not None:
            require_at_least(name, value, least)
    if workers is not None and scheduler is not None:
        raise InputError("a scheduler has its own workers", fix="Give --jobs or --scheduler, not both.")
    study = read_study(experiment)
    conditions = plan(study, [only] if isinstance(only, str) else only, data)
    chosen = study.seeds[:seeds]
    limits.RUNS.require(len(conditions) * len(chosen), experiment)
    runner = _Runner(Store(Path(folder)), conditions, chosen, progress or (lambda *_: None))
    resumed = len(runner.runs)
    # An unwritable folder should be found now, and not after the first run.
    write_files({Path(folder, "failures.csv"): tables([], [])["failures.csv"]})
    if runner.queue and time.monotonic() < deadline:
        pool = LocalWorkers(workers or _cores()) if scheduler is None else ClusterWorkers(scheduler)
        with closing(pool):
            runner.work_through(pool, deadline)

    from generators.experiments.pictures import pictures  # matplotlib is slow to import.

    results: Results = [
        (one, runs)
        for one in conditions
        if (runs := [runner.runs[one.key, seed] for seed in chosen if (one.key, seed) in runner.runs])
    ]
    failures: list[Row] = [
        {"corpus": one.corpus, "method": one.label, "seed": seed, "error": runner.errors[one.key, seed]}
        for one in conditions
        for seed in chosen
        if (one.key, seed) in runner.errors
    ]
    files: dict[str, str | bytes] = {**tables(results, failures), **pictures(results, study.metrics)}
    write_files({Path(folder, name): content for name, content in files.items()})
    waiting = runner.total - len(runner.runs) - len(runner.errors)
    summary = tuple(summary_rows(results))
    return ExperimentResult(len(runner.runs) - resumed, resumed, waiting, tuple(failures), summary)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Job(NamedTuple):
    condition: Condition
    seed: int | None
    """None to learn the condition's model."""


class _Runner:
    def __init__(
        self,
        store: Store,
        conditions: Sequence[Condition],
        seeds: Sequence[int],
        progress: Callable[[int, int], object],
    ) -> None:
        self.store, self.progress = store, progress
        self.runs: dict[tuple[str, int], Run] = {}
        self.errors: dict[tuple[str, int], str] = {}
        self.queue: deque[_Job] = deque()
        self._unlearned: dict[str | None, list[_Job]] = {}
        """For each model that is still to be learned, the runs that wait for it."""
        distinct = {condition.key: condition for condition in conditions}.values()
        self.total = len(distinct) * len(seeds)
        # Seed by seed, so that a time limit leaves all conditions with about as many runs.
        for seed in seeds:
            for condition in distinct:
                if run := store.load(condition, seed):
                    self.runs[condition.key, seed] = run
                else:
                    self._enqueue(_Job(condition, seed))
        self._places = {key: place for place, key in enumerate((c.key, s) for s in seeds for c in distinct)}

    def _enqueue(self, job: _Job) -> None:
        condition = job.condition
        if not isinstance(condition.method.model, Mapping) or self.store.model_path(condition).is_file():
            self.queue.append(job)
            return
        if condition.model_key not in self._unlearned:
            self.queue.appendleft(_Job(condition, None))
        self._unlearned.setdefault(condition.model_key, []).append(job)

    def work_through(self, workers: Workers, deadline: float) -> None:
        out: dict[Future[Any], _Job] = {}
        self._show_progress()
        if not workers.capacity():
            _log.warning("The scheduler has no workers yet. Waiting for one.")
        while out or (self.queue and time.monotonic() < deadline):
            capacity, in_time = workers.capacity(), time.monotonic() < deadline
            while self.queue and in_time and len(out) < capacity:
                job = self.queue.popleft()
                out[workers.submit(work.attempt, work.RELEASE, *self._call(job))] = job
            if not capacity and not in_time:
                return
            if not out:
                time.sleep(_POLL_SECONDS)
            for future in wait(out, _POLL_SECONDS, FIRST_COMPLETED).done:
                self._finish(out.pop(future), *_outcome(future))

    def _call(self, job: _Job) -> tuple[Any, ...]:
        condition, seed = job
        if seed is None:
            return work.learn, condition.order["corpus"], condition.method.model
        learned = isinstance(condition.method.model, Mapping)
        model = self.store.model_path(condition).read_bytes() if learned else condition.model_file
        return work.run, condition.order, model, seed

    def _finish(self, job: _Job, result: Any, error: str | None) -> None:
        condition, seed = job
        if seed is None:
            waiting = self._unlearned.pop(condition.model_key)
            if error is None:
                write_file(self.store.model_path(condition), result)
                jobs = [*self.queue, *waiting]
                jobs.sort(
                    key=lambda one: -1 if one.seed is None else self._places[one.condition.key, one.seed]
                )
                self.queue = deque(jobs)
            else:
                for one in waiting:
                    self._finish(one, None, f"its model could not be learned: {error}")
            return
        if error is None:
            self.runs[condition.key, seed] = self.store.save(condition, seed, result)
        else:
            self.errors[condition.key, seed] = error
            _log.warning("Failed: %s on %s, seed %d: %s", condition.label, condition.corpus, seed, error)
        self._show_progress()

    def _show_progress(self) -> None:
        self.progress(len(self.runs) + len(self.errors), self.total)


def _outcome(future: Future[tuple[Any, str | None]]) -> tuple[Any, str | None]:
    try:
        return future.result()
    except Exception as error:  # A job catches its own errors, so this one is the worker's.
        return None, f"its worker was lost ({type(error).__name__}: {error})"
