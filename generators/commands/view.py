"""`levelgraph view`."""

from pathlib import Path

import click

import generators
from levelgraph.commands.options import game_option, output_option, seed_option, tileset_option


@click.command()
@click.argument("sources", metavar="PATH...", nargs=-1, required=True)
@output_option("PAGE.html", "The page to write.")
@click.option("--blind", metavar="CORPUS", help="Write a blind test of PATH against these real levels.")
@click.option(
    "--count",
    type=click.IntRange(min=1),
    metavar="N",
    help="Levels from a model (6), or in a blind test (4).",
)
@click.option("-n", "--n", type=click.IntRange(min=2), metavar="N", help="The n of the levels' prior graph.")
@tileset_option
@seed_option
@game_option
def view(
    sources: tuple[str, ...],
    output: Path,
    blind: str | None,
    count: int | None,
    n: int | None,
    tileset: str | None,
    seed: int | None,
    game: str | None,
) -> None:
    """See and play levels, a model or an archive on one offline page.

    PATH is levels (files, folders or corpus names), a saved model, or an archive or its folder.
    """
    generators.write_page(
        sources, output, game=game, tileset=tileset, blind=blind, count=count, n=n, seed=seed
    )
    click.echo(f"Wrote {click.format_filename(output)}. Open it in a browser.")
