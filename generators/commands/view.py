"""`levelgraph view`."""

from pathlib import Path

import click

import generators
from levelgraph.commands.options import game_option, output_option, seed_option, tileset_option


@click.command()
@click.argument("sources", metavar="PATH...", nargs=-1, required=True)
@output_option("PAGE.html", "The page to write.")
@click.option(
    "--blind",
    metavar="CORPUS",
    help="Write a blind test, in which a player ranks levels from PATH and from this corpus, and "
    "guesses which a computer made.",
)
@click.option(
    "--count",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many new levels a model shows (by default 6), or how many levels a blind test takes (by "
    "default 4).",
)
@click.option(
    "-n",
    "--n",
    type=click.IntRange(min=2),
    metavar="N",
    help="For strips: the n of their prior graph. By default it is the game's.",
)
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
    """See and play levels, a model or an archive on one page.

    PATH is levels (files, folders or corpus names), a saved model, or an archive of `elites` or its folder.
    The page is one file, and needs no server or network. A model shows the levels that `generate` gives for
    the same --seed.

    A blind test starts with a real level for practice, if one is left over. Half of its levels are
    generated, rounded up. --seed chooses them among the completable ones, and their order is new each time
    the page is opened. Names and scattered decorations are left out, and strips get one height. Levels keep
    their lengths, so generate lengths like the real ones. The answers can be found in the page's source.

    \b
    "Save answers" downloads blind-test.csv, with a row for each level:
      participant, comment    What the player typed.
      position, level         Its place in the order, from 1, and its name.
      source, guess           Each is real or generated.
      enjoyment_rank, difficulty_rank, aesthetics_rank
                              1 is the most.
      plays, won              How often it was opened, and 1 if ever won.
      deaths, seconds, coins  Of the first win, or else of the last run
                              that was given up.
    """
    generators.write_page(
        sources, output, game=game, tileset=tileset, blind=blind, count=count, n=n, seed=seed
    )
    click.echo(f"Wrote {click.format_filename(output)}. Open it in a browser.")
