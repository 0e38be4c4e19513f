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
@click.option(
    "--roles",
    metavar="FILE",
    help="A TOML file of the roles that you know, in the keys of a game file. Once it states any "
    "terrain, only enemies, collectibles and the settings that it leaves out are guessed. --view and "
    "the jump's flags override it.",
)
@click.option(
    "--view",
    type=click.Choice(["side", "top"]),
    help="How the game is seen. From the top, the player only walks. By default it is guessed.",
)
@click.option(
    "--jump-height",
    type=int,
    metavar="N",
    help="The highest wall that the player gets onto, in cells, or 0 for no jump.",
)
@click.option(
    "--jump-distance", type=int, metavar="N", help="The widest gap that the player clears, in cells."
)
@click.option(
    "--direction",
    type=click.Choice(["right", "up"]),
    help="Draft a game of strips, which is played this way from edge to edge.",
)
@click.option(
    "--legend",
    "legends",
    multiple=True,
    metavar="FILE",
    help="A legend or jump file of the Video Game Level Corpus. It drafts a game of strips. May be repeated.",
)
@click.option(
    "--force", is_flag=True, help="Replace GAME if it exists, with any corrections that you made in it."
)
@json_option
def init(sources: tuple[str, ...], output: Path, force: bool, as_json: bool, **options: Any) -> None:
    """Draft a game file from your levels.

    A CORPUS is Tiled, LDtk or CSV maps or text levels, as files or folders. The draft says which layers,
    tiles and objects are solid, deadly, the start, the goal and so on. Each guess is marked "# guess", with
    its reason. Correct it there, and give the file to other commands as --game.

    The draft is a game of places, which is played from a start to a goal. Its jump is the least that wins
    your maps. If they show no jump, it is 4 high and 6 wide.

    Text and CSV levels that mark no start or goal are drafted as strips, which are played from edge to
    edge, unless they are floor plans or whole maps of rooms. In strips, a tile that mostly joins others is
    taken for solid, one that stands alone for an enemy, and one that floats alone for a collectible. The
    jump is 4 high and 6 wide unless you give another. Notices name tiles that a legend lacks, and spots
    that look cut off, such as the top of a pipe with no body.

    \b
    Example:
      levelgraph game init my-maps -o game.toml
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
