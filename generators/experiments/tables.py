"""An experiment's statistics and spreadsheets."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from generators.experiments.plan import Condition, spelt
from generators.experiments.store import FoundMap, Run, run_name
from levelgraph.base.text import csv_text
from levelgraph.model.arrays import Floats, Ints

Results = Sequence[tuple[Condition, Sequence[Run]]]
Row = Mapping[str, str | float | None]

_CURVE_STEPS = 200


class Estimate(NamedTuple):
    mean: Floats
    margin: Floats | None
    """Half of the 95% interval, by Student's t. One run has none."""

    def row(self, *at: int) -> Row:
        mean = float(self.mean[at])
        if self.margin is None:
            return {"mean": mean, "low": None, "high": None}
        return {"mean": mean, "low": mean - float(self.margin[at]), "high": mean + float(self.margin[at])}


def estimate(samples: ArrayLike) -> Estimate:
    """The mean over the first axis, which has an entry for each run."""
    values = np.asarray(samples, np.float64)
    count = len(values)
    margin = stdtrit(count - 1, 0.975) * values.std(axis=0, ddof=1) / count**0.5 if count > 1 else None
    return Estimate(values.mean(axis=0), margin)


def searches(results: Results) -> list[tuple[Condition, list[FoundMap]]]:
    return [(one, maps) for one, runs in results if (maps := [run.map for run in runs if run.map])]


def curve(maps: Sequence[FoundMap]) -> tuple[Ints, Estimate]:
    """Evenly spaced iterations, and the usable bins after each."""
    steps = np.unique(np.arange(_CURVE_STEPS + 1) * maps[0].iterations // _CURVE_STEPS)
    return steps, estimate([np.searchsorted(np.sort(one.found_at), steps, side="right") for one in maps])


def shares(maps: Sequence[FoundMap], axes: int | None = None) -> dict[tuple[int, ...], float]:
    """The share of runs in which each bin was usable; with `axes`, each place on the first that many."""
    counts = Counter(place for one in maps for place in {at[:axes] for at in one.usable})
    return {place: counts[place] / len(maps) for place in sorted(counts)}


def summary_rows(results: Results) -> Iterator[Row]:
    for condition, runs in results:
        for name in dict.fromkeys(name for run in runs for name in run.values):
            values = [run.values[name] for run in runs if name in run.values]
            spread = {**estimate(values).row(), "least": min(values), "most": max(values)}
            yield {**_naming(condition, results), "measure": name, "runs": len(values), **spread}


def tables(results: Results, failures: Sequence[Row]) -> dict[str, str]:
    """The text of each CSV file. Only `costs.csv` differs between two experiments with the same runs."""
    runs: list[Row] = []
    costs: list[Row] = []
    curves: list[Row] = []
    bins: list[Row] = []
    for condition, own in results:
        naming = _naming(condition, results)
        for run in own:
            start: Row = {**naming, "seed": run.seed, "run": run_name(condition, run.seed)}
            runs.append({**start, **run.values})
            costs.append({**start, "cpu_seconds": run.cpu_seconds})
    for condition, maps in searches(results):
        naming, (steps, usable) = _naming(condition, results), curve(maps)
        curves += [{**naming, "iteration": step, **usable.row(at)} for at, step in enumerate(steps.tolist())]
        for place, share in shares(maps).items():
            bins.append({**naming, "share": share, **{f"bin_{n}": at for n, at in enumerate(place, start=1)}})
    named = {"runs": runs, "summary": list(summary_rows(results)), "curves": curves, "shares": bins}
    return {
        f"{name}.csv": _csv(rows) for name, rows in {**named, "costs": costs, "failures": failures}.items()
    }


def _naming(condition: Condition, results: Results) -> Row:
    """The columns that tell conditions apart: one for each setting that is in any grid."""
    point: dict[str, str | float | None] = {key: None for other, _ in results for key in other.method.point}
    for key, value in condition.method.point.items():
        point[key] = value if isinstance(value, int | float) else spelt(value)
    if "seed" in point:  # That is a model's own seed, and the column is the run's.
        point["model_seed"] = point.pop("seed")
    return {"corpus": condition.corpus, "method": condition.method.name, **point}


def _csv(rows: Sequence[Row]) -> str:
    columns = list(dict.fromkeys(("corpus", "method", *(key for row in rows for key in row))))
    return csv_text([columns, *([row.get(key) for key in columns] for row in rows)])
