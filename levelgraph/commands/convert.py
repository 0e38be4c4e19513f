"""`levelgraph convert`."""

from pathlib import Path

import click

from levelgraph.commands.options import force_option, game_option, tileset_option


@click.command()
@click.argument("source", metavar="IN")
@click.argument("output", metavar="OUT")
@click.option(
    "--to",
    type=click.Choice(["mario-ai", "vglc", "map"]),
    help="With mario-ai or vglc, rewrite a Mario level in that legend. With map, write a .json file as "
    "a Tiled map and not as a graph.",
)
@tileset_option
@game_option
@force_option
def convert(source: str, output: str, to: str | None, tileset: str | None, game: str | None) -> None:
    """Convert between levels, maps, pictures and graph files.

    IN is a level (.txt), an editor's map (.tmx, .tmj, .json, .world, .ldtk, .csv) or a level graph (.json).
    OUT is a level, a map, a picture (.svg, .png) or a graph (.dot, .graphml, .json, SUBDUE's .g). IN is
    never overwritten.

    A map stays whole in another file of its editor, and a .png shows it in its own art. Neither needs
    --game. Paths are rewritten to lead from the new file, and a world's maps go into a folder of its name.
    No map converts to another editor.

    Many loaders cannot mix Tiled's XML and JSON. So between the two, templates are detached and JSON
    tilesets are embedded. A notice says so, and names anything that the other syntax cannot hold, such as
    comments.

    --to mario-ai doubles the floor and adds sky to make 16 rows. --to vglc drops the top and bottom of 16
    rows, and makes all enemies E. Stairs and treetops become ground, and hidden blocks, trunks, the start
    and the flag become sky.

    \b
    Examples:
      levelgraph convert cave.tmx cave.tmj
      levelgraph convert world.ldtk#Cave cave.png
      levelgraph convert 1-1.txt engine.txt --to mario-ai
    """
    from levelgraph.commands.conversion import convert_file

    convert_file(Path(source), Path(output), game, to=to, tileset=tileset)
    click.echo(f"Wrote {click.format_filename(output)}.")
