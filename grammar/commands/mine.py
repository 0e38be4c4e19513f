"""`levelgraph mine`."""

import time
from collections.abc import Callable
from typing import Any

import click

import grammar
import levelgraph
from levelgraph.commands.options import json_option, print_json

_COUNT: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N"}
_INTERRUPTED = 130
_FIRST_WAIT, _LONGEST_WAIT = 2.0, 30.0
"""Seconds between the lines that report progress."""


@click.command()
@click.argument("sources", metavar="GRAPH...", nargs=-1, required=True)
@click.option(
    "--beam",
    default=4,
    help="How many patterns each generation of the search keeps, and grows by an edge.",
    **_COUNT,
)
@click.option(
    "--limit",
    help="Stop after growing this many patterns. All single nodes count as one. By default the search "
    "ends after three generations in a row that are worse than the last.",
    **_COUNT,
)
@click.option("--min-size", "--minsize", default=1, help="The fewest nodes in a substructure.", **_COUNT)
@click.option(
    "--max-size",
    "--maxsize",
    help="The most nodes in a substructure. By default there is no bound.",
    **_COUNT,
)
@click.option(
    "--overlap",
    is_flag=True,
    help="Let instances share nodes. Each overlap costs an edge, and copies of the shared node's edges.",
)
@click.option(
    "--best",
    "--nsubs",
    default=3,
    help="How many substructures to report. Each has at least two instances.",
    **_COUNT,
)
@click.option(
    "--most-instances",
    type=click.IntRange(min=2),
    metavar="N",
    help="The most embeddings of one pattern to grow. Past it, a better substructure may be missed, and "
    "the output says so. By default it is the number of edges, or a quarter of that for a pattern far "
    "behind the best, and at least 1,000.",
)
@click.option(
    "--label",
    metavar="NAME",
    multiple=True,
    help="Take labels from this attribute in place of `label`. Repeat it to name the edges' attribute "
    "too, or to combine several. Nodes keep their labels if none has such an attribute, and so do "
    "edges.",
)
@click.option(
    "--instances",
    "is_listing",
    is_flag=True,
    help="List each instance: its example, counted from 0 over all files, and its node for each of the "
    "pattern's.",
)
@json_option
def mine(sources: tuple[str, ...], is_listing: bool, as_json: bool, **options: Any) -> None:
    """Find the substructures that compress a graph best.

    A GRAPH is a .g, .dot, .graphml or .json file, or any file in gSpan's format. Several graphs are taken
    as examples of one thing. As in SUBDUE, a substructure's value is the graph's bits over its bits when
    compressed by that substructure, and XN in a .g file starts a negative example.

    A long search reports its progress, and --limit or --max-size shortens it. Ctrl-C prints the best so
    far, and exits with status 130.

    \b
    Example:
      levelgraph mine molecule.g --best 5 --max-size 8 --instances
    """
    from grammar.mining.mine import MiningInterrupted

    graphs, negatives, origins = [], [], []
    for source in sources:
        positive, negative = levelgraph.read_examples(source)
        graphs += positive
        negatives += negative
        origins += [{"file": click.format_filename(source), "name": str(graph.name)} for graph in positive]
    if not any(graphs):
        fix = "Give a graph, or a positive example, with at least one node."
        raise levelgraph.InputError("there is nothing to mine", file=sources[0], fix=fix)
    try:
        mining, is_whole = grammar.mine(graphs, negatives=negatives, progress=_reporter(), **options), True
    except MiningInterrupted as stop:
        mining, is_whole = stop.mining, False
        click.echo("Interrupted. These are the best so far.", err=True)
    if as_json:
        summary = mining.summary(instances=is_listing)
        for found in summary["substructures"]:
            for location in found.get("locations", ()):
                location |= origins[location["example"]]
        print_json(summary | {"interrupted": not is_whole})
    else:
        _print(mining, bool(negatives), origins if is_listing else [])
    if not is_whole:
        raise SystemExit(_INTERRUPTED)


def _reporter() -> Callable[[int, float], None]:
    """A short search says nothing, and a long one speaks ever less often."""
    start, due = time.monotonic(), _FIRST_WAIT

    def report(grown: int, value: float) -> None:
        nonlocal due
        if (seconds := time.monotonic() - start) >= due:
            due = seconds + min(seconds, _LONGEST_WAIT)
            best = f", best value {value:.5f}" if value else ""
            click.echo(
                f"{seconds:.0f} s: {grown:,} pattern(s) grown{best}. Ctrl-C prints the best so far.", err=True
            )

    return report


def _print(mining: "grammar.Mining", has_negatives: bool, origins: list[dict[str, str]]) -> None:
    """With `origins`, one for each example, it lists the instances."""
    click.echo(f"The graph takes {mining.bits:,.0f} bits.")
    for rank, found in enumerate(mining.substructures, start=1):
        against = f" and {found.negative_instances} in negative examples" if has_negatives else ""
        click.echo(f"\n{rank}. Value {found.value:.5f}, {len(found.instances)} instances{against}")
        click.echo(_in_words(found))
        for instance in found.instances if origins else ():
            file, name = origins[instance.example].values()
            origin = f"{name!r} in {file}" if name else file
            nodes = ", ".join(f"{place}={node!r}" for place, node in enumerate(instance.nodes))
            click.echo(f"   Example {instance.example} ({origin}): {nodes}")
    if not mining.substructures:
        click.echo("Found no substructure of that size that occurs twice.")
    if mining.bounded:
        click.echo(
            f"\nSome patterns had too many embeddings, and no more than {mining.most_instances:,} "
            "embeddings of each were grown. --most-instances raises the bound."
        )


def _in_words(found: "grammar.Substructure") -> str:
    names = {node: f"{node}:{data['label']!r}" for node, data in found.pattern.nodes(data=True)}
    lines = []
    for source, target, data in found.pattern.edges(data=True):
        head = ">" if data.get("directed", found.pattern.is_directed()) else ""
        lines.append(f"   {names[source]} -{data['label']!r}-{head} {names[target]}")
    return "\n".join(lines) or f"   {names[0]}"
