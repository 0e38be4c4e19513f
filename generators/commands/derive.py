"""`levelgraph derive`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import force_option, output_option
from levelgraph.formats.extensions import GRAPHS, output_extension


@click.command()
@click.argument("grammar", metavar="GRAMMAR")
@click.argument("derivation", metavar="DERIVATION")
@output_option("OUT", "A level as .txt or an editor's map, or a graph as .json, .graphml, .dot or .g.")
@force_option
def derive(grammar: str, derivation: str, output: Path) -> None:
    """Replay a derivation that `parse` wrote.

    This gives the parsed level or graph back. The GRAMMAR must have the same productions as when it parsed,
    though their weights and names may have changed.
    """
    from levelgraph.formats.levels import level_extensions

    derived = generators.rederive(grammar, derivation)
    game = generators.GrammarGenerator.load(grammar).game if isinstance(derived, levelgraph.Level) else None
    for path in (grammar, derivation):
        output_extension(output, level_extensions(game) if game else GRAPHS, path)
    if isinstance(derived, levelgraph.Level):
        levelgraph.write_level(derived, output, game)
    else:
        levelgraph.write_graph(derived, output)
    click.echo(f"Wrote {click.format_filename(output)}.")
