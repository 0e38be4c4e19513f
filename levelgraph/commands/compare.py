"""`levelgraph compare`."""

from pathlib import Path

import click

import levelgraph
from levelgraph.base.errors import InputError
from levelgraph.commands.options import game_option, json_option, output_option, print_json


@click.command()
@click.argument("corpus")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True)
@output_option("OUT", "The folder for the CSV files and the plots.")
@click.option(
    "--metrics",
    metavar="A,B,...",
    help="The metrics of the table, such as novelty,lstm.leniency. By default they are size, linearity, "
    "leniency, density, compression_distance, and the sets style and graph.",
)
@click.option(
    "--plot",
    "plots",
    metavar="X,Y",
    multiple=True,
    help="Two metrics to plot against each other. May be repeated. By default the game's behaviours are "
    "plotted, and pattern_divergence against novelty.",
)
@game_option
@json_option
def compare(
    corpus: str,
    folders: tuple[str, ...],
    output: Path,
    metrics: str | None,
    plots: tuple[str, ...],
    game: str | None,
    as_json: bool,
) -> None:
    """Compare folders of levels with a corpus.

    The CORPUS is one file, folder or corpus name. The command prints each folder's mean of each metric.
    Where a metric compares a level with the corpus, each of the corpus's own levels is compared with the
    others. Counts grow with length, so compare levels of like size.

    \b
    It writes:
      summary.csv    A row for each folder, which --json also prints.
      levels.csv     A row for each level.
      range-X-Y.png  Each folder's expressive range, on one scale, with the
                     corpus's levels as rings.
    """
    names = None if metrics is None else _names(metrics)
    found = levelgraph.compare(corpus, folders, game, metrics=names, plots=list(map(_pair, plots)) or None)
    paths = levelgraph.write_comparison(found, output)
    summary = found.summary()
    if as_json:
        print_json(summary)
        return
    lines = [["" if key == "name" else key, *(_cell(row[key]) for row in summary)] for key in summary[0]]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    for label, *cells in lines:
        click.echo("  ".join([label.ljust(first), *map(str.rjust, cells, widths)]))
    click.echo(f"\nWrote {', '.join(path.name for path in paths)} in {output}")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _pair(text: str) -> tuple[str, str]:
    names = _names(text)
    if len(names) != 2:
        raise InputError(f"--plot is {text!r}", fix="Name two metrics, as in linearity,leniency.")
    return names[0], names[1]


def _cell(value: str | float | None) -> str:
    return "-" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
