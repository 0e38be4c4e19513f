"""`levelgraph generate`."""

from pathlib import Path
from typing import Literal

import click

import generators
import levelgraph
from levelgraph.commands.options import json_option, output_option, print_json, seed_option, size_option
from levelgraph.formats.extensions import output_extension


def _diversity(text: str) -> float | Literal["increasing"]:
    if text == "increasing":
        return "increasing"
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{text!r} is neither a number nor 'increasing'.") from None


@click.command()
@click.argument("model", metavar="MODEL")
@click.option("--count", type=click.IntRange(min=1), default=10, metavar="N", help="How many to make.")
@click.option(
    "--length",
    type=click.IntRange(min=1),
    metavar="N",
    help="Columns, rows in a vertical game, or a graph's nodes. By default as in the corpus.",
)
@size_option
@output_option("DIR", "The folder for the levels or graphs.")
@click.option("--unchecked", is_flag=True, help="Keep levels that cannot be completed.")
@click.option(
    "--require",
    multiple=True,
    metavar="CLAUSE",
    help="A count or a metric's range: 'pipe>=5', 'leniency<0.1'.",
)
@click.option("--corpus", metavar="CORPUS", help="For required metrics that compare levels with a corpus.")
@click.option("--start", metavar="LEVEL", help="Start on this file's first n - 1 slices. For n-gram models.")
@click.option("--end", metavar="LEVEL", help="End on this file's last n - 1 slices. For n-gram models.")
@click.option(
    "--diversity",
    type=_diversity,
    metavar="X|increasing",
    help="Higher is more varied, and 1 is the default. For LSTM models.",
)
@click.option("--game", metavar="NAME|FILE", help="Refuse a model of any other game.")
@click.option(
    "--draw",
    type=click.Choice(["svg", "png", "none"]),
    is_flag=False,
    flag_value="svg",
    help="Draw each graph with Graphviz. Dungeon missions are drawn as svg by default.",
)
@seed_option
@json_option
def generate(
    model: str,
    count: int,
    length: int | None,
    size: tuple[int, int] | None,
    output: Path,
    unchecked: bool,
    require: tuple[str, ...],
    corpus: str | None,
    start: str | None,
    end: str | None,
    diversity: float | Literal["increasing"] | None,
    game: str | None,
    draw: str | None,
    seed: int | None,
    as_json: bool,
) -> None:
    """Make new, completable levels, or new graphs, from a saved model."""
    generator = generators.load_model(model)
    if start or end:
        if not isinstance(generator, generators.NgramGenerator):
            fix = "Leave them out, or name a model that `levelgraph ngram` wrote."
            raise levelgraph.InputError("--start and --end need an n-gram model", file=model, fix=fix)
        generator = generator.between(
            *(levelgraph.read_level(path, generator.game) if path else None for path in (start, end))
        )
    if diversity is not None:
        if not isinstance(generator, generators.LstmGenerator):
            fix = "Leave it out, or name a model that `levelgraph train lstm` wrote."
            raise levelgraph.InputError("--diversity needs an LSTM model", file=model, fix=fix)
        generator = generator.with_diversity(diversity)
    if game:
        from generators.base.generator import require_game

        if not isinstance(generator, generators.Generator):
            raise levelgraph.InputError("this model makes graphs", file=model, fix="Leave --game out.")
        require_game(generator, levelgraph.load_game(game), model)
    if isinstance(generator, generators.Generator):
        if draw:
            fix = "Leave it out, and draw a level with `levelgraph graph`."
            raise levelgraph.InputError("--draw needs a grammar of graphs", file=model, fix=fix)
        batch = generator.sample(
            count, length=length, size=size, seed=seed, checked=not unchecked, require=require, corpus=corpus
        )
        paths = levelgraph.write_levels(batch, output, generator.game)
        kind, attempts, count = "level", batch.attempts, len(batch)
        nearest = [
            {"file": str(path), "input": name, "shared": round(share, 3)}
            for path, (name, share) in zip(paths[-count:], batch.nearest, strict=False)
        ]
    else:
        from generators.from_graphs.drawing import graph_paths

        if require or size:
            cause = f"{'--size' if size else '--require'} is about levels, and this model makes graphs"
            raise levelgraph.InputError(cause, file=model, fix="Leave it out, or name a model of levels.")
        for path in graph_paths(count, output):
            output_extension(path, (".json",), model)
        graphs = generator.sample(count, length=length, seed=seed, checked=not unchecked)
        pictures = None if draw == "none" else draw or ("svg" if generator.mission else None)
        paths = generators.write_graphs(graphs, output, pictures=pictures, mission=generator.mission)
        kind, attempts, nearest = "graph", graphs.attempts, []
    if as_json:
        print_json(
            {"levels": count, "attempts": attempts, "files": list(map(str, paths)), "nearest": nearest}
        )
    else:
        for each in nearest:
            click.echo("{file} shares {shared:.0%} of its outline with {input}.".format_map(each))
        click.echo(f"Wrote {count} {kind}(s) to {click.format_filename(output)}, in {attempts} attempt(s).")
