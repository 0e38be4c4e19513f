"""`levelgraph measure`."""

import click

import levelgraph
from levelgraph.commands.options import game_option, json_option, print_json


@click.command()
@click.argument("levels", metavar="LEVEL...", nargs=-1, required=True)
@click.option(
    "--set",
    "set_name",
    default="gram-elites",
    metavar="NAME",
    help="The set of metrics: gram-elites, lstm, vae, playmapper, shaker, style or graph.",
)
@click.option(
    "--corpus",
    metavar="CORPUS",
    multiple=True,
    help="Also take the metrics that compare each level with this corpus. May be repeated.",
)
@game_option
@json_option
def measure(
    levels: tuple[str, ...], set_name: str, corpus: tuple[str, ...], game: str | None, as_json: bool
) -> None:
    """Measure levels by a set of metrics.

    A LEVEL is a file, a folder or a corpus name. Papers use the same word for different things, so each
    metric belongs to a set. A metric that means nothing in the game is left out, with the reason. An
    editor's map is measured by its sketch, which is its terrain as text.
    """
    measured = levelgraph.load_corpus(*levels, game=game)
    reference = levelgraph.load_corpus(*corpus, game=measured.game) if corpus else None
    rows = levelgraph.measure(measured, set=set_name, corpus=reference)
    if as_json:
        print_json([{"file": level.source, **row} for level, row in zip(measured, rows, strict=True)])
        return
    widths = {name: max(len(name), 8) for name in rows[0]}
    click.echo("  ".join([*(name.rjust(width) for name, width in widths.items()), "file"]))
    for level, row in zip(measured, rows, strict=True):
        click.echo("  ".join([*(f"{row[name]:{width}.3f}" for name, width in widths.items()), level.source]))
