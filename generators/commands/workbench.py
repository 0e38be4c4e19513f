"""`levelgraph workbench`."""

import os
import sys
from pathlib import Path

import click

from levelgraph.commands.options import game_option, output_option, seed_option


@click.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@game_option
@output_option(
    "DIR",
    "The folder for your work and saved maps. By default it is workbench-NAME, after the first CORPUS.",
    required=False,
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port to listen on. 0 takes a free one.",
)
@click.option("--no-browser", is_flag=True, help="Print the address, but do not open a browser.")
@seed_option
def workbench(
    sources: tuple[str, ...],
    game: str | None,
    output: Path | None,
    port: int,
    no_browser: bool,
    seed: int | None,
) -> None:
    """Generate, edit and save maps in your browser.

    A CORPUS is your Tiled, LDtk or text maps, as files or folders, or a corpus name such as cliffs. In the
    page you correct the guessed game, generate maps, reroll or paint parts of them, and save them in your
    editor's format.

    The command prints its address at once, and listens only on this machine. The address holds a token that
    is new at each start. Ctrl-C stops it, and the same command resumes the work.

    \b
    Example:
      levelgraph workbench my-maps -o my-work
    """
    from generators.workbench.serving import serve_workbench
    from generators.workbench.workers import is_any_running

    serve_workbench(*sources, game=game, output=output, port=port, browser=not no_browser, seed=seed)
    if is_any_running():
        # Nothing is left to save, and an orderly exit can crash a thread that is in compiled code.
        sys.stdout.flush()
        os._exit(0)
