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
@click.option("--start", metavar="LEVEL", help="Start on this file's first n - 1 slices. For n-gram models.")
@click.option("--end", metavar="LEVEL", help="End on this file's last n - 1 slices. For n-gram models.")
@seed_option
@json_option
def generate(
    model: str,
    count: int,
    length: int | None,
    output: Path,
    unchecked: bool,
    start: str | None,
    end: str | None,
    seed: int | None,
    as_json: bool,
) -> None:
    """Make new, completable levels from a saved model."""
    generator = generators.load_model(model)
    if start or end:
        if not isinstance(generator, generators.NgramGenerator):
            fix = "Leave them out, or name a model that `levelgraph ngram` wrote."
            raise levelgraph.InputError("--start and --end need an n-gram model", file=model, fix=fix)
        generator = generator.between(
            *(levelgraph.read_level(path) if path else None for path in (start, end))
        )
    batch = generator.sample(count, length=length, seed=seed, checked=not unchecked)
    paths = levelgraph.write_levels(batch, output)
    if as_json:
        print_json({"levels": len(batch), "attempts": batch.attempts, "files": list(map(str, paths))})
    else:
        click.echo(
            f"Wrote {len(batch)} level(s) to {click.format_filename(output)}, in {batch.attempts} attempt(s)."
        )
