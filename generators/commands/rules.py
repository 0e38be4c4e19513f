"""`levelgraph rules`."""

from pathlib import Path

import click

import generators
from levelgraph.commands.options import json_option, output_option, print_json


@click.command()
@click.argument("grammar", metavar="GRAMMAR")
@output_option("OUT", "Write .html, .svg, .png or .txt, in place of printing the listing.", required=False)
@click.option("--rule", "names", metavar="NAME", multiple=True, help="Show only this rule. May be repeated.")
@json_option
def rules(grammar: str, output: Path | None, names: tuple[str, ...], as_json: bool) -> None:
    """List or draw a grammar's productions, with probabilities.

    Each rule's productions come with the likeliest first. A listing is always whole. Of a grammar of
    places, a picture draws up to 300 productions, and says how many it leaves out. Use --rule to see more of
    one rule, and `--rule painter` for the painter's frames and props.
    """
    from generators.report.rulebook import open_rulebook

    if output:
        generators.draw_rules(grammar, output, names)
    if as_json:
        print_json(open_rulebook(grammar, names).entries())
    elif output:
        click.echo(f"Wrote {click.format_filename(output)}.")
    else:
        click.echo(open_rulebook(grammar, names).listing(), nl=False)
