"""`levelgraph induce`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import game_option, json_option, output_option, print_json
from levelgraph.formats.extensions import output_extension


@click.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@output_option("GRAMMAR", "The .json file to write.")
@click.option(
    "--boldness",
    type=click.FloatRange(0, 1),
    default=0.9,
    help="From 0, faithful to the corpus, to 1, where all that fits a place may stand in it.",
)
@click.option("--beam", type=click.IntRange(min=1), default=4, help="The width of the search.")
@game_option
@json_option
def induce(
    sources: tuple[str, ...], output: Path, boldness: float, beam: int, game: str | None, as_json: bool
) -> None:
    """Learn a graph grammar from levels.

    A CORPUS is a file, a folder or a corpus name.
    """
    for source in sources:
        output_extension(output, (".json",), source)
    corpus = levelgraph.load_corpus(*sources, game=game)
    generator = generators.GrammarGenerator(boldness=boldness, beam=beam).fit(corpus)
    generator.save(output)
    assert generator.induction
    summary = generator.induction.summary()
    if as_json:
        print_json(summary)
    else:
        click.echo(f"Wrote {click.format_filename(output)}: {in_words(summary)}")


def in_words(summary: dict[str, float]) -> str:
    return (
        "{productions} productions of up to {largest_production} nodes, {recursive} of them recursive; "
        "{with_alternatives} rules have alternatives.\n"
        "The corpus takes {bits_before:,.0f} bits, and {bits_after:,.0f} with the grammar."
    ).format_map(summary)
