"""`levelgraph convert`."""

from pathlib import Path

import click

from levelgraph.commands.options import game_option


@click.command()
@click.argument("source", metavar="IN")
@click.argument("output", metavar="OUT")
@game_option
def convert(source: str, output: str, game: str | None) -> None:
    """Convert between levels, pictures and graph files.

    IN is a level (.txt) or a level graph (.json). OUT is a level (.txt), a picture of its tiles
    (.svg, .png) or its graph (.dot, .graphml, .json, SUBDUE's .g).
    """
    from levelgraph.formats.conversion import convert_file

    convert_file(Path(source), Path(output), game)
    click.echo(f"Wrote {click.format_filename(output)}.")
