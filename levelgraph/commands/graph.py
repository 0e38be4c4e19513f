"""`levelgraph graph`."""

from collections import Counter
from pathlib import Path
from typing import Literal

import click

import levelgraph
from levelgraph.commands.options import game_option, json_option, output_option, print_json
from levelgraph.formats.extensions import GRAPHS, PICTURES, output_extension


@click.command()
@click.argument("source", metavar="LEVEL")
@output_option("OUT", "A picture (.svg, .png) or a graph file (.dot, .graphml, .json, SUBDUE's .g).")
@click.option(
    "--reach",
    type=click.Choice(["pyramid", "physics", "areas"]),
    default="pyramid",
    help="What a platform reaches. With pyramid, it is everything within a jump's height and distance "
    "above it, through walls too (Londoño and Missura, 2015). With physics, it is what one hop lands on "
    "or touches. With areas, ladders, rooms, the start and the goal are nodes too, as they always are "
    "in a game of places.",
)
@game_option
@json_option
def graph(
    source: str, output: Path, reach: Literal["pyramid", "physics", "areas"], game: str | None, as_json: bool
) -> None:
    """Write a level's graph of platforms or rooms, items and reach.

    LEVEL is one text level or map. A picture shows the graph over the level. From the .json of a pyramid or
    physics graph, `levelgraph convert` rebuilds the level tile for tile.
    """
    from levelgraph.api.corpora import load_level
    from levelgraph.formats.editors.files import is_map

    extension = output_extension(output, (*PICTURES, *GRAPHS), source)
    if Path(source).suffix.lower() in (*PICTURES, *GRAPHS) and not is_map(source):
        fix = "Name a level's text file. `levelgraph convert` makes one from a graph's .json."
        raise levelgraph.InputError("this is a graph or a picture, not a level", file=source, fix=fix)
    level, known = load_level(source, game)
    found = levelgraph.level_graph(level, known, reach=reach)
    if extension in PICTURES:
        levelgraph.draw_graph(found, output, known)
    else:
        levelgraph.write_graph(found, output)

    edges = Counter(data["label"] for _, _, data in found.edges(data=True))
    counts = {
        "nodes": len(found),
        "edges": edges.total(),
        "platforms": edges["platform"],
        "clusters": len({data["cluster"] for _, data in found.nodes(data=True) if "cluster" in data}),
        "reach_edges": edges["reach"],
    }
    if found.graph["reach"] == "areas":
        nodes = Counter(data["label"] for _, data in found.nodes(data=True))
        counts |= {"platforms": nodes["platform"], "clusters": nodes["items"]}
        kinds = ("room", "corridor", "door") if found.graph["view"] == "top" else ("ladder",)
        counts |= {f"{kind}s": nodes[kind] for kind in kinds}
    if as_json:
        print_json(
            {"file": str(output), "game": found.graph["game"], "reach": found.graph["reach"], **counts}
        )
    else:
        summary = ", ".join(f"{name.replace('_', ' ')} {count}" for name, count in counts.items())
        click.echo(f"Wrote {click.format_filename(output)}: {summary}.")
