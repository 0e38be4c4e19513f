"""`levelgraph game`."""

from pathlib import Path
from typing import Any

import click

import levelgraph
from levelgraph.commands.check import in_words
from levelgraph.commands.options import json_option, output_option, print_json

_MOST_LISTED = 3
_LOOK = """To get further:
  - Look where the player stops: levelgraph check CORPUS --game {file} --path"""
_STRIP_ADVICE = """\
  - Correct the roles under [tiles]: a ladder, ledge or ornament may have been taken for solid.
  - Check `direction` and `wraps`, and `start` under [course].
  - Draft again with a larger --jump-height or --jump-distance."""
_PLACE_ADVICE = {
    "side": """\
  - In {file}, move what is climbed or jumped through from `solid` to `climbable` or `one-way`.
  - Raise `jump_height` or `jump_distance` there, or set view = "top" if the player only walks.""",
    "top": """\
  - In {file}, take doors and bridges out of `solid`, or list them under `floor` or `lock`.
  - Set view = "side" there if the player falls and jumps.""",
}


@click.group()
def game() -> None:
    """Define a game of your own."""


@game.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@output_option("GAME", "The .toml file to write.")
@click.option("--roles", metavar="FILE", help="A TOML file of the roles that you know. The rest is guessed.")
@click.option("--view", type=click.Choice(["side", "top"]), help="By default the levels decide.")
@click.option("--jump-height", type=int, metavar="N", help="The highest wall to jump onto, or 0 for no jump.")
@click.option("--jump-distance", type=int, metavar="N", help="The widest gap to clear.")
@click.option(
    "--direction", type=click.Choice(["right", "up"]), help="Draft strips, played this way from edge to edge."
)
@click.option(
    "--legend", "legends", multiple=True, metavar="FILE", help="A VGLC legend or jump file. Repeatable."
)
@click.option("--force", is_flag=True, help="Replace GAME if it exists.")
@json_option
def init(sources: tuple[str, ...], output: Path, force: bool, as_json: bool, **options: Any) -> None:
    """Draft a game definition from its levels.

    A CORPUS is text levels, or Tiled, LDtk or CSV maps, as files or folders. A jump that is not given is
    fitted to the maps. In strips it is 4 high and 6 wide.
    """
    draft = levelgraph.draft_game(*sources, name=output.stem, **options)
    draft.save(output, overwrite=force)
    tiles, levels = len(draft.game.tiles), len(draft.levels)
    if as_json:
        counts = {"tiles": tiles, "levels": levels, "completed": draft.completed}
        print_json({"file": str(output), **counts, "view": draft.view, "doubts": draft.doubts})
        return
    file = click.format_filename(output)
    click.echo(f"Wrote {file}: {draft.summary}")
    for doubt in draft.doubts:
        click.echo(f"Unsure: {doubt}")
    if not draft.verdicts:
        click.echo('No tile was taken for solid. Give one roles = ["solid"], and add a [course].')
        return
    click.echo(f"Its player completes {draft.completed} of {levels} level(s).")
    stuck = [pair for pair in zip(draft.levels, draft.verdicts, strict=True) if not pair[1].completable]
    for level, verdict in stuck[:_MOST_LISTED]:
        click.echo(f"  {level.source}: {in_words(level, verdict)}")
    if len(stuck) > _MOST_LISTED:
        click.echo(f"  and {len(stuck) - _MOST_LISTED} more")
    if stuck:
        advice = _PLACE_ADVICE[draft.view] if draft.game.roles else _STRIP_ADVICE
        click.echo(f"{_LOOK}\n{advice}".format(file=file))
