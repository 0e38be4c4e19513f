"""`levelgraph mine`."""

from typing import Any

import click

import grammar
import levelgraph
from levelgraph.commands.options import json_option, print_json

_COUNT: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N"}


@click.command()
@click.argument("sources", metavar="GRAPH...", nargs=-1, required=True)
@click.option("--beam", default=4, help="The patterns that each generation keeps.", **_COUNT)
@click.option("--limit", help="The patterns to grow. By default, until values keep falling.", **_COUNT)
@click.option("--min-size", "--minsize", default=1, help="The fewest nodes in a substructure.", **_COUNT)
@click.option("--max-size", "--maxsize", help="The most nodes in a substructure.", **_COUNT)
@click.option("--overlap", is_flag=True, help="Let instances share nodes.")
@click.option("--best", "--nsubs", default=3, help="The substructures to report.", **_COUNT)
@click.option(
    "--most-instances",
    type=click.IntRange(min=2),
    metavar="N",
    help="The embeddings of a pattern to grow. By default the number of edges, and at least 1,000.",
)
@json_option
def mine(sources: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Find the substructures that compress a graph best.

    A GRAPH is a .g, .dot, .graphml or .json file. Several are examples of one thing.
    """
    graphs = [graph for source in sources for graph in levelgraph.read_graphs(source)]
    negatives = [graph for source in sources for graph in levelgraph.read_graphs(source, negative=True)]
    if not any(graphs):
        fix = "Give a graph, or a positive example, with at least one node."
        raise levelgraph.InputError("there is nothing to mine", file=sources[0], fix=fix)
    mining = grammar.mine(graphs, negatives=negatives, **options)
    if as_json:
        print_json(mining.summary())
        return
    click.echo(f"The graph takes {mining.bits:,.0f} bits.")
    for rank, found in enumerate(mining.substructures, start=1):
        against = f" and {found.negative_instances} in negative examples" if negatives else ""
        click.echo(f"\n{rank}. Value {found.value:.5f}, {len(found.instances)} instances{against}")
        click.echo(_in_words(found))
    if not mining.substructures:
        click.echo("Found no substructure of that size that occurs twice.")
    if mining.bounded:
        click.echo(
            f"\nSome patterns had more than {mining.most_instances:,} embeddings, and only that many were "
            "grown. --most-instances raises the bound."
        )


def _in_words(found: "grammar.Substructure") -> str:
    names = {node: f"{node}:{data['label']!r}" for node, data in found.pattern.nodes(data=True)}
    lines = []
    for source, target, data in found.pattern.edges(data=True):
        head = ">" if data.get("directed", found.pattern.is_directed()) else ""
        lines.append(f"   {names[source]} -{data['label']!r}-{head} {names[target]}")
    return "\n".join(lines) or f"   {names[0]}"
