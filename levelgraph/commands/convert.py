"""`levelgraph convert`."""

from pathlib import Path

import click

from levelgraph.commands.options import game_option, tileset_option


@click.command()
@click.argument("source", metavar="IN")
@click.argument("output", metavar="OUT")
@click.option(
    "--to",
    type=click.Choice(["mario-ai", "vglc", "map"]),
    help="Rewrite a Mario level in the other legend, or write .json as a Tiled map and not as a graph.",
)
@tileset_option
@game_option
def convert(source: str, output: str, to: str | None, tileset: str | None, game: str | None) -> None:
    """Convert between levels, maps, pictures and graph files.

    IN is a level (.txt), an editor's map (.tmx, .tmj, .json, .world, .ldtk, .csv) or a level graph (.json).
    OUT is a level, a map, a picture (.svg, .png) or a graph (.dot, .graphml, .json, SUBDUE's .g).

    A map stays whole in another file of its editor, and a .png shows it in its own art. Neither needs --game.
    """
    from levelgraph.commands.conversion import convert_file

    convert_file(Path(source), Path(output), game, to=to, tileset=tileset)
    click.echo(f"Wrote {click.format_filename(output)}.")
