"""`levelgraph remix`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import force_option, json_option, output_option, print_json, seed_option
from levelgraph.formats.extensions import output_extension


@click.command()
@click.argument("model", metavar="MODEL")
@click.argument("source", metavar="MAP")
@click.option(
    "--amount",
    type=click.FloatRange(0, 1, min_open=True),
    default=0.3,
    metavar="X",
    help="About how much of the map's outline changes.",
)
@click.option("--count", type=click.IntRange(min=1), default=10, metavar="N", help="How many to make.")
@output_option("DIR", "The folder for the variations.")
@seed_option
@force_option
@json_option
def remix(
    model: str, source: str, amount: float, count: int, output: Path, seed: int | None, as_json: bool
) -> None:
    """Make variations of one map.

    MODEL is any saved model of levels, and MAP is a level of its game that the player can win. Parts of it
    are redrawn until about --amount of its outline has changed, and a notice says if much less could be.
    The start and the goal stay, and each variation can be won.

    In JSON, kept is the share of the outline that each variation keeps.

    \b
    Example:
      levelgraph remix grammar.json map.tmx --amount 0.2 -o variations
    """
    from levelgraph.base.files import write_files
    from levelgraph.formats.levels import level_files

    generator = generators.load_model(model)
    if not isinstance(generator, generators.Generator):
        raise levelgraph.InputError("this model makes graphs", file=model, fix="Name a model of levels.")
    batch = generators.remix(generator, source, amount=amount, count=count, seed=seed)
    files = level_files(batch, output, generator.game)
    for path in files:
        output_extension(path, (path.suffix,), source)
    write_files(files)
    kept = [round(share, 3) for _, share in batch.nearest]
    if as_json:
        print_json({"files": list(map(str, files)), "kept": kept})
    else:
        shares = f"They keep {min(kept):.0%} to {max(kept):.0%} of its outline."
        click.echo(f"Wrote {len(batch)} variation(s) to {click.format_filename(output)}. {shares}")
