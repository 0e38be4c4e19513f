"""`levelgraph generate`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import json_option, output_option, print_json, seed_option


@click.command()
@click.argument("model", metavar="MODEL")
@click.option("--count", type=click.IntRange(min=1), default=10, metavar="N", help="How many levels.")
@click.option(
    "--length",
    type=click.IntRange(min=1),
    metavar="N",
    help="Columns, or rows in a vertical game. By default the corpus's median.",
)
@output_option("DIR", "The folder for the levels.")
@click.option("--unchecked", is_flag=True, help="Keep levels that cannot be completed.")
@seed_option
@json_option
def generate(
    model: str, count: int, length: int | None, output: Path, unchecked: bool, seed: int | None, as_json: bool
) -> None:
    """Make new, completable levels from a saved model."""
    batch = generators.load_model(model).sample(count, length=length, seed=seed, checked=not unchecked)
    paths = levelgraph.write_levels(batch, output)
    if as_json:
        print_json({"levels": len(batch), "attempts": batch.attempts, "files": list(map(str, paths))})
    else:
        click.echo(
            f"Wrote {len(batch)} level(s) to {click.format_filename(output)}, in {batch.attempts} attempt(s)."
        )
