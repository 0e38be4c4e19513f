"""`levelgraph workbench`."""

from pathlib import Path

import click

from levelgraph.commands.options import game_option, output_option, seed_option


@click.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@game_option
@output_option("DIR", "The folder for your work and saved maps. By default workbench-CORPUS.", required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@seed_option
def workbench(
    sources: tuple[str, ...],
    game: str | None,
    output: Path | None,
    port: int,
    no_browser: bool,
    seed: int | None,
) -> None:
    """Check a game, and generate, edit and keep maps, in your browser.

    A CORPUS is a file, a folder or a corpus name. Ctrl-C stops it, and the same command resumes the work.
    """
    from generators.workbench.serving import serve_workbench

    serve_workbench(*sources, game=game, output=output, port=port, browser=not no_browser, seed=seed)
