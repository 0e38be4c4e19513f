"""`levelgraph parse`."""

from pathlib import Path

import click

import generators
from levelgraph.commands.options import json_option, output_option, print_json
from levelgraph.formats.extensions import PICTURES, output_extension


@click.command()
@click.argument("grammar", metavar="GRAMMAR")
@click.argument("source", metavar="INPUT")
@output_option("DERIVATION", "The .json file to write.")
@click.option(
    "--draw", "picture", metavar="OUT", help="For a level: draw the derivation over it, as .svg or .png."
)
@json_option
def parse(grammar: str, source: str, output: Path, picture: str | None, as_json: bool) -> None:
    """Explain a level or a graph by a grammar.

    INPUT is a level of the grammar's game, or a graph file for a grammar of graphs. What the grammar cannot
    make is kept literally, so `derive` always gives the INPUT back.

    \b
    It reports:
      bits         The derivation's length, for a reader who has the grammar.
      explained    The share of the tiles, areas or nodes that productions make.
      productions  The steps that use a production.
      literals     The nodes that no production makes.
      borrowed     The times that a rule stands in for another.
      corrections  What is added or dropped at the end.
    """
    for path in (grammar, source):
        output_extension(output, (".json",), path)
        if picture is not None:
            output_extension(picture, PICTURES, path)
    explanation = generators.explain(grammar, source)
    explanation.save(output, picture)
    if as_json:
        print_json(explanation.summary())
    else:
        words = (
            "{explained:.1%} explained, in {bits:,.0f} bits.\nProductions used: {productions}. "
            "Literal nodes: {literals}. Rules borrowed: {borrowed}. Corrections: {corrections}."
        )
        click.echo(f"Wrote {click.format_filename(output)}: {words.format_map(explanation.summary())}")
