"""`levelgraph generate`."""

from pathlib import Path
from typing import Any, Literal

import click

import generators
import levelgraph
from levelgraph.commands.options import (
    force_option,
    json_option,
    output_option,
    print_json,
    seed_option,
    size_option,
)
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
    help="The exact number of columns, or of rows in a game that goes up, or of a graph's nodes. By "
    "default it is like the corpus's.",
)
@size_option
@output_option(
    "DIR",
    "The folder for level-001.txt and so on, or for graph-001.json and so on. An editor's maps are "
    "written beside their texts.",
)
@click.option(
    "--unchecked",
    is_flag=True,
    help="Keep levels that cannot be completed. For graphs, take the first derivation, even if it is "
    "not connected.",
)
@click.option(
    "--require",
    multiple=True,
    metavar="CLAUSE",
    help="Ask for a count or a metric's range, as in 'enemy=0', 'pipe>=5' or '0.05<leniency<0.1'. May "
    "be repeated, and commas also separate clauses.",
)
@click.option(
    "--corpus", metavar="CORPUS", help="The levels that a required metric, such as novelty, compares with."
)
@click.option(
    "--plan", metavar="GRAPH", help="For a grammar of places: build this plan, from any graph file."
)
@click.option("--start", metavar="LEVEL", help="For an n-gram model: start on this level's first n-1 slices.")
@click.option("--end", metavar="LEVEL", help="For an n-gram model: end on this level's last n-1 slices.")
@click.option(
    "--diversity",
    type=_diversity,
    metavar="X|increasing",
    help="For an LSTM model: the temperature, which is 1 by default. Higher is more varied. With "
    "increasing, it starts low and rises while slices repeat.",
)
@click.option("--game", metavar="NAME|FILE", help="Refuse a model of any other game.")
@click.option(
    "--draw",
    type=click.Choice(["svg", "png", "none"]),
    is_flag=False,
    flag_value="svg",
    help="For a grammar of graphs: put a Graphviz picture beside each graph. By default only dungeon "
    "missions are drawn, as svg.",
)
@seed_option
@force_option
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
    plan: str | None,
    start: str | None,
    end: str | None,
    diversity: float | Literal["increasing"] | None,
    game: str | None,
    draw: str | None,
    seed: int | None,
    as_json: bool,
) -> None:
    """Make new, completable levels, or new graphs, from a model.

    MODEL is a file that `induce`, `ngram` or `train` wrote. It holds its game, so no --game is needed.

    A grammar refuses copies of its inputs, and twins within the batch. It names each level's nearest input,
    and the share of the level's outline that this input has. If too few levels are new, those are written,
    with a notice.

    A clause of --require compares a name with a number by <, <=, =, >= or >. The name is a metric, a role,
    a tile's name or kind, an object's class, gap (in strips) or route (in places). The search for one level
    is bounded. If it fails, nothing is written, each failed clause is named with the nearest value found,
    and the exit status is 1.

    For places, each map's plan is written to DIR/plans. Edit one, and --plan builds it again.

    In JSON, levels counts what was written, and attempts the tries that it took.

    \b
    Examples:
      levelgraph generate grammar.json --count 20 --seed 1 -o maps
      levelgraph generate grammar.json --size 64x18 --require 'enemy<=2' -o calm
    """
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
    if plan and not isinstance(generator, generators.GrammarGenerator):
        fix = "Leave it out, or name a grammar that `levelgraph induce` learned from maps."
        raise levelgraph.InputError("--plan needs a grammar of places", file=model, fix=fix)
    if game:
        from generators.base.generator import require_game

        if not isinstance(generator, generators.Generator):
            raise levelgraph.InputError("this model makes graphs", file=model, fix="Leave --game out.")
        require_game(generator, levelgraph.load_game(game), model)
    if isinstance(generator, generators.Generator):
        if draw:
            fix = "Leave it out, and draw a level with `levelgraph graph`."
            raise levelgraph.InputError("--draw needs a grammar of graphs", file=model, fix=fix)
        given: dict[str, Any] = {"plan": plan} if plan else {}
        batch = generator.sample(
            count,
            length=length,
            size=size,
            seed=seed,
            checked=not unchecked,
            require=require,
            corpus=corpus,
            **given,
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
