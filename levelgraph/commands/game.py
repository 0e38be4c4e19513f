"""`levelgraph game`."""

from pathlib import Path
from typing import Any

import click

import levelgraph
from levelgraph.commands.check import in_words
from levelgraph.commands.options import json_option, output_option, print_json

_MOST_LISTED = 5
_ADVICE = """To get further:
  - Look where the player stops: levelgraph check CORPUS --game {file} --path
  - Correct the roles under [tiles]: a ladder, ledge or ornament may have been taken for solid.
  - Check `direction` and `wraps`, and `start` under [course].
  - Draft again with a larger --jump-height or --jump-distance."""


@click.group()
def game() -> None:
    """Define a game of your own."""


@game.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@output_option("GAME", "The .toml file to write.")
@click.option("--jump-height", type=int, metavar="N", help="The highest wall to jump onto. By default 4.")
@click.option("--jump-distance", type=int, metavar="N", help="The widest gap to clear. By default 6.")
@click.option("--direction", type=click.Choice(["right", "up"]), help="By default the levels' shape decides.")
@click.option(
    "--legend", "legends", multiple=True, metavar="FILE", help="A VGLC legend or jump file. Repeatable."
)
@click.option("--force", is_flag=True, help="Replace GAME if it exists.")
@json_option
def init(sources: tuple[str, ...], output: Path, force: bool, as_json: bool, **options: Any) -> None:
    """Draft a game definition from its levels.

    A CORPUS is text levels, or Tiled, LDtk or CSV maps, as files or folders.
    """
    draft = levelgraph.draft_game(*sources, name=output.stem, **options)
    draft.save(output, overwrite=force)
    tiles, levels = len(draft.game.tiles), len(draft.levels)
    if as_json:
        print_json({"file": str(output), "tiles": tiles, "levels": levels, "completed": draft.completed})
        return
    file = click.format_filename(output)
    click.echo(f"Wrote {file}: {tiles} tiles, whose roles are guesses.")
    if not draft.verdicts:
        click.echo('No tile was taken for solid. Give one roles = ["solid"], and add a [course].')
        return
    click.echo(f"Its player completes {draft.completed} of {levels} level(s).")
    stuck = [pair for pair in zip(draft.levels, draft.verdicts, strict=True) if not pair[1].completable]
    for level, verdict in stuck[:_MOST_LISTED]:
        click.echo(f"  {level.source}: {in_words(level, verdict)}")
    if stuck:
        click.echo(_ADVICE.format(file=file))
