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
@click.option("--metrics", metavar="A,B,...", help="The metrics of the table, in place of the usual ones.")
@click.option("--plot", "plots", metavar="X,Y", multiple=True, help="Two metrics to plot. May be repeated.")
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
    """Show folders of levels beside a corpus.

    Prints each folder's mean of each metric, and writes CSV files and expressive-range plots.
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
