"""`levelgraph infill`."""

import re
from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import json_option, output_option, print_json, seed_option
from levelgraph.formats.extensions import output_extension


@click.command()
@click.argument("model", metavar="MODEL")
@click.argument("source", metavar="LEVEL")
@click.option(
    "--span", metavar="A:B", help="Slices A to B-1, from 0. By default, wherever the player is stuck."
)
@output_option("OUT", "The level file to write.")
@click.option("--unchecked", is_flag=True, help="Keep a span that the player cannot get through.")
@seed_option
@json_option
def infill(
    model: str, source: str, span: str | None, output: Path, unchecked: bool, seed: int | None, as_json: bool
) -> None:
    """Redraw part of a level, or mend it, and keep every other tile."""
    from levelgraph.corpora import aligned_to_model
    from levelgraph.formats.levels import level_extensions

    generator = generators.load_model(model)
    if not isinstance(generator, generators.Generator):
        raise levelgraph.InputError("this model makes graphs", file=model, fix="Name a model of levels.")
    game = generator.game
    for path in (source, model):
        output_extension(output, level_extensions(game), path)
    level = aligned_to_model(levelgraph.read_level(source, game), game, generator.breadth)
    bounds = None if span is None else _parse_span(span, game.length_of(level))
    result = generator.infill(level, bounds, seed=seed, checked=not unchecked)
    levelgraph.write_level(result, output, game)
    pairs = zip(game.slices(level), game.slices(result), strict=True)
    changed = [index for index, (old, new) in enumerate(pairs) if old != new]
    if as_json:
        print_json({"file": str(output), "changed": changed})
    else:
        where = f", from {changed[0]} to {changed[-1]}" if changed else ""
        click.echo(f"Wrote {click.format_filename(output)}: {len(changed)} slice(s) changed{where}.")


def _parse_span(text: str, length: int) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{0,9})\s*:\s*([0-9]{0,9})\s*", text)
    if not match:
        raise levelgraph.InputError(f"{text!r} is not a span", place="--span", fix="Write it as 40:60.")
    return int(match[1] or 0), int(match[2] or length)
