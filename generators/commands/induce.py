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
    help="Learn from levels, from their prior graph, or from graph files. By default the files decide, "
    "but a folder that holds both levels and graphs needs --from graphs.",
)
@click.option(
    "--kind",
    type=click.Choice(["strips", "places"]),
    help="For levels: strips run right or up, and places have a start and a goal anywhere. By default "
    "the game decides.",
)
@click.option(
    "-n",
    type=click.IntRange(min=2),
    metavar="N",
    help="For priors: the slices in an n-gram. By default it is the n that `ngram` recommends.",
)
@click.option(
    "--mission",
    metavar="NAME|FILE|none",
    help="For graphs: which labels are the start, the goal, keys and locks. By default the built-in "
    "mission zelda is recognised from the labels. With none, they are plain graphs.",
)
@click.option(
    "--label",
    metavar="NAME",
    multiple=True,
    help="For graphs: take labels from this attribute of the nodes or edges, as in `mine`. May be repeated.",
)
@click.option(
    "--boldness",
    type=click.FloatRange(0, 1),
    default=0.9,
    metavar="X",
    help="How freely parts of the corpus are recombined. At 0 the grammar is faithful to the corpus, "
    "and at 1 everything that fits a place may stand in it.",
)
@click.option(
    "--beam",
    default=4,
    help="How many patterns each generation of the search for substructures keeps.",
    **_COUNT,
)
@click.option(
    "--limit", help="For graphs and priors: the most patterns to grow in each round, as in `mine`.", **_COUNT
)
@click.option(
    "--min-size",
    "--minsize",
    help="For graphs and priors: the fewest nodes in a substructure, by default 1.",
    **_COUNT,
)
@click.option(
    "--overlap", is_flag=True, help="For graphs and priors: let the search count instances that share nodes."
)
@click.option(
    "--max-size",
    "--maxsize",
    help="The most nodes in a substructure. By default it is 16 for levels, and 15 for graphs and "
    "priors, which allow no more. 1 switches mining off, for places too.",
    **_COUNT,
)
@game_option
@json_option
def induce(sources: tuple[str, ...], output: Path, examples: str | None, as_json: bool, **given: Any) -> None:
    """Learn a graph grammar from levels or graphs.

    A CORPUS is a file, a folder or a corpus name. Graphs are .g, .dot, .graphml or .json files.

    The grammar file holds the game too, so `levelgraph generate` needs no other file. For an editor's maps
    it points to their tilesets, so move it together with them. `levelgraph rules` shows what was learned.

    The command reports how many bits the corpus takes, alone and with the grammar. In JSON,
    largest_production counts nodes.

    \b
    Examples:
      levelgraph induce my-maps --game game.toml -o grammar.json
      levelgraph induce meadows --from priors -n 3 -o priors.json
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
