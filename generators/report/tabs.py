"""The page's tabs for levels, a prior graph and an archive."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from markupsafe import Markup

from generators.base.batches import Batch
from generators.elites.result import Elites
from generators.report.overlays import level_entry
from generators.report.pages import Tab
from generators.report.showcase import Showcase
from generators.report.wording import one_line
from levelgraph.drawing.prior_charts import PASSING, charts_of, component_colour
from levelgraph.drawing.priors import chart_svg
from levelgraph.drawing.tiles import tile_symbols
from levelgraph.graphs.priors.analysis import PriorAnalysis

_MOST_COMPONENTS = 12


def levels_tab(entries: Sequence[dict[str, Any]]) -> Tab:
    about = "Drag to pan. Pinch, or click and scroll, to zoom."
    if any("derivation" in entry for entry in entries):
        about += " Click any part of a generated level to see the derivation that made it."
    return Tab("levels", "Levels", about, entries)


def generated_entries(
    levels: Batch, showcase: Showcase, derivations: Sequence[dict[str, Any]] = ()
) -> list[dict[str, Any]]:
    """They are named as their files would be."""
    entries = [
        showcase.entry(level, f"level-{number:03}", origin="generated")
        for number, level in enumerate(levels, start=1)
    ]
    for entry, derivation in zip(entries, derivations, strict=False):
        entry["derivation"] = derivation
    for entry, (name, share) in zip(entries, levels.nearest, strict=False):
        entry["nearest"] = {"name": one_line(name), "share": round(float(share), 3)}
    return entries


def priors_tab(analysis: PriorAnalysis) -> Tab:
    priors, summary = analysis.priors, analysis.summary()
    about = (
        f"With n = {priors.n}, each card is a run of {priors.n - 1} slice(s), and an arrow leads to what may "
        "follow it. Thick arrows are common. A generator walks only the green component."
    )
    keys = ("priors", "transitions", "components", "dead_starts", "dead_ends", "kept_priors")
    coloured = [(component_colour(priors, rank), len(part)) for rank, part in enumerate(priors.components)]
    cycles = [(colour, size) for colour, size in coloured if colour != PASSING]
    keyed = [(colour, f"component of {size:,}") for colour, size in cycles[:_MOST_COMPONENTS]]
    if passing := len(coloured) - len(cycles):
        keyed.append((PASSING, f"{passing:,} on no cycle"))
    charts = charts_of(analysis)
    # The condensation of one component says nothing.
    charts = charts[-1:] if analysis.strongly_connected else charts
    content = {
        # Those of the strips that places are cut into may be other than the page's.
        "symbols": Markup(tile_symbols(analysis.game)) if analysis.game.editor else "",
        "colours": keyed,
        "charts": [(chart.heading, Markup(chart_svg(chart, analysis.game))) for chart in charts],
    }
    figures = {key.replace("_", " "): summary[key] for key in keys}
    return Tab("priors", "Prior graph", about, figures=figures, content=content)


def archive_tab(found: Elites) -> Tab:
    elites = [
        level_entry(elite.level, found.game, f"elite-{'-'.join(map(str, elite.bin))}", segment=True)
        | {"bin": elite.bin, "behaviours": elite.behaviours, "fitness": elite.fitness, "usable": elite.usable}
        for elite in found.elites
    ]
    axes = [asdict(axis) | {"name": one_line(axis.name)} for axis in found.axes]
    figures = {
        "bins": found.bins,
        "filled": found.filled,
        "usable": found.usable,
        "evaluations": found.evaluations,
    }
    about = "Each cell holds the best level found with those behaviours. Click one, or use the arrow keys."
    return Tab("archive", "Archive", about, {"axes": axes, "elites": elites}, figures)
