"""`levelgraph ngram`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import game_option, json_option, output_option, print_json
from levelgraph.formats.extensions import GRAPHS, PICTURES, output_extension


@click.command()
@click.argument("sources", metavar="CORPUS...", nargs=-1, required=True)
@click.option(
    "-n",
    type=click.IntRange(min=2),
    metavar="N",
    help="The slices in an n-gram. By default each n from 2 to 6 is scored in a table, and the smallest "
    "within 1% of the best is taken.",
)
@click.option("--check", is_flag=True, help="Exit with status 1 unless the graph is strongly connected.")
@click.option(
    "--draw",
    type=click.Path(path_type=Path, readable=False),
    metavar="OUT",
    help="Write the unpruned graph as a picture (.svg, .png) or a graph file (.dot, .graphml, .json, "
    "SUBDUE's .g).",
)
@output_option("MODEL", "Save the model as .json, pruned to the graph's largest component.", required=False)
@game_option
@json_option
def ngram(
    sources: tuple[str, ...],
    n: int | None,
    check: bool,
    draw: Path | None,
    output: Path | None,
    game: str | None,
    as_json: bool,
) -> None:
    """Analyse a corpus's prior graph, and save an n-gram model.

    A CORPUS is a file, a folder or a corpus name. An n-gram predicts a slice, which is a column or a row,
    from the n-1 slices before it, its prior. The graph has a node for each prior and an edge for each
    n-gram.

    If the graph is not strongly connected, the command names each dead start and dead end with its file and
    place, and says what pruning loses. If the graph has no cycle, it says which n would work, and the exit
    status is 1.

    \b
    Example:
      levelgraph ngram meadows -n 3 --draw priors.png -o model.json
    """
    for source in sources:
        if draw:
            output_extension(draw, (*PICTURES, *GRAPHS), source)
        if output:
            output_extension(output, (".json",), source)
    if draw and output and draw.resolve() == output.resolve():
        raise levelgraph.InputError("--draw and -o name the same file", file=draw, fix="Choose another name.")
    corpus = levelgraph.load_corpus(*sources, game=game).aligned()
    recommendation = None
    if n is None:
        recommendation = levelgraph.recommend_n(corpus)
        n = recommendation.n
    analysis = levelgraph.analyse_priors(corpus, n)

    # The model is learned first: if there is none, nothing is written.
    generator = generators.NgramGenerator(n).fit(corpus) if output else None
    if draw and draw.suffix.lower() in PICTURES:
        levelgraph.draw_priors(analysis, draw)
    elif draw:
        levelgraph.write_graph(levelgraph.prior_graph(corpus, n), draw)
    if generator and output:
        generator.save(output)

    if as_json:
        table = {"candidates": [row._asdict() for row in recommendation.table]} if recommendation else {}
        print_json(
            {"corpus": " ".join(Path(source).name or source for source in sources)}
            | analysis.summary()
            | table
        )
    else:
        lines = (_table(recommendation) if recommendation else []) + _in_words(analysis)
        lines += (f"Wrote {click.format_filename(path)}." for path in (draw, output) if path)
        click.echo("\n".join(lines))
    if analysis.advice:
        raise levelgraph.RequestError(f"the prior graph for n = {n} has no cycle", fix=analysis.advice)
    if check and not analysis.strongly_connected:
        raise SystemExit(1)


def _table(recommendation: "levelgraph.Recommendation") -> list[str]:
    return [
        f" n  held-out bits  copied runs of {recommendation.window:<3}  score  branching  priors kept",
        *(
            f"{row.n:2}  {row.bits:13.3f}  {row.copied:18.1%}  {row.score:5.2f}"
            + f"  {row.branching:9.2f}  {row.kept:11.1%}"
            + "  recommended" * (row.n == recommendation.n)
            for row in recommendation.table
        ),
        "",
    ]


def _in_words(analysis: "levelgraph.PriorAnalysis") -> list[str]:
    counts = analysis.summary()
    lines = ["n = {n}: {slices} slices, {priors} priors, {transitions} transitions.".format_map(counts)]
    if analysis.strongly_connected:
        return [*lines, "The graph is strongly connected."]
    lines.append(f"The graph is not strongly connected: it has {counts['components']} components.")
    for kind, priors in (("start", analysis.dead_starts), ("end", analysis.dead_ends)):
        lines += (f"  dead {kind}: {dead.file}, {dead.place}" for dead in priors)
    lost = (f"{counts[what] - counts[f'kept_{what}']} {what}" for what in ("priors", "transitions", "slices"))
    share = f"{1 - counts['kept_share']:.2%} of the corpus's n-grams"
    lines.append(f"Pruning to the largest loses {', '.join(lost)}: {share}.")
    if counts["lost_tiles"]:
        lines.append(f"These tiles are lost altogether: {' '.join(counts['lost_tiles'])}")
    return lines
