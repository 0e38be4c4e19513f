"""`levelgraph induce`."""

from pathlib import Path
from typing import Any

import click

import generators
import levelgraph
from levelgraph.commands.options import game_option, json_option, output_option, print_json
from levelgraph.formats.extensions import output_extension

_COUNT: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N"}
_SEARCH = ("limit", "min_size", "max_size", "overlap")
_OPTIONS = {
    "levels": ("game", "kind", "max_size"),
    "priors": ("game", "n", *_SEARCH),
    "graphs": ("mission", "label", *_SEARCH),
}


@click.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@output_option("GRAMMAR", "The .json file to write.")
@click.option(
    "--from",
    "examples",
    type=click.Choice(list(_OPTIONS)),
    help="Learn from levels, their prior graph, or graph files. By default the files decide.",
)
@click.option(
    "--kind",
    type=click.Choice(["strips", "places"]),
    help="Levels that run right or up, or maps with start and goal anywhere. By default the game decides.",
)
@click.option("-n", type=click.IntRange(min=2), metavar="N", help="The n of --from priors.")
@click.option(
    "--mission",
    metavar="NAME|FILE|none",
    help="Which labels of a graph are start, goal, keys and locks. By default the labels decide.",
)
@click.option(
    "--label",
    metavar="NAME",
    multiple=True,
    help="Take a graph's labels from this attribute of its nodes or edges. Give it again for another.",
)
@click.option(
    "--boldness",
    type=click.FloatRange(0, 1),
    default=0.9,
    help="From 0, faithful to the corpus, to 1, where all that fits a place may stand in it.",
)
@click.option("--beam", default=4, help="The width of the search.", **_COUNT)
@click.option("--limit", help="The patterns to grow in a round. For graphs and priors.", **_COUNT)
@click.option("--min-size", "--minsize", help="The fewest nodes in a substructure. Likewise.", **_COUNT)
@click.option("--overlap", is_flag=True, help="Count instances that share nodes. Likewise.")
@click.option(
    "--max-size", "--maxsize", help="The most nodes in a substructure. 1 switches mining off.", **_COUNT
)
@game_option
@json_option
def induce(sources: tuple[str, ...], output: Path, examples: str | None, as_json: bool, **given: Any) -> None:
    """Learn a graph grammar from levels or graphs.

    A CORPUS is a file, a folder or a corpus name. Graphs are .g, .dot, .graphml or .json files.
    """
    from generators.from_graphs.sources import graph_files, holds_graphs

    kind = examples or ("graphs" if any(map(holds_graphs, sources)) else "levels")
    given["label"] = given["label"] or None
    options = {name: value for name, value in given.items() if value is not None and value is not False}
    for name in options:
        if name not in ("boldness", "beam", *_OPTIONS[kind]):
            flag = "-n" if name == "n" else f"--{name.replace('_', '-')}"
            kinds = " or ".join(other for other, names in _OPTIONS.items() if name in names)
            fix = f"Leave it out, or learn --from {kinds}."
            raise levelgraph.InputError(f"{flag} does not apply to {kind}", fix=fix)
    for source in sources:
        for path in graph_files(source) if kind == "graphs" else [Path(source)]:
            output_extension(output, (".json",), path)

    generator: generators.GraphGenerator | generators.GrammarGenerator | generators.PriorGrammarGenerator
    if kind == "graphs":
        mission, label = options.pop("mission", True), options.pop("label", ())
        generator = generators.GraphGenerator(mission=mission != "none" and mission, **options)
        generator.fit(sources, label=label)
        if generator.mission and mission is True:
            click.echo("The labels are those of dungeon missions. --mission none ignores that.", err=True)
    else:
        from levelgraph.drafting.oddities import report_odd_spots

        corpus = levelgraph.load_corpus(*sources, game=options.pop("game", None))
        report_odd_spots(corpus.levels, corpus.game)
        learner = generators.PriorGrammarGenerator if kind == "priors" else generators.GrammarGenerator
        generator = learner(**options).fit(corpus)
    generator.save(output)
    assert generator.induction
    summary = generator.induction.summary()
    if generator.induction.bounded:
        click.echo("A pattern had more instances than the search follows, so a sample was used.", err=True)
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
