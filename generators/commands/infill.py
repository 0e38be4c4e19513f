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
    "--span",
    "spans",
    multiple=True,
    metavar="A:B",
    help="Slices A to B-1, from 0. Repeatable. By default, wherever the player is stuck.",
)
@click.option(
    "--box",
    "boxes",
    multiple=True,
    metavar="X,Y,W,H",
    help="A rectangle, from 0,0 at the top left. Repeatable.",
)
@click.option(
    "--keep-placed",
    is_flag=True,
    help="Keep each tile that is not background. Alone, it fills the whole level.",
)
@output_option("OUT", "The level file to write.")
@click.option("--unchecked", is_flag=True, help="Keep a span that the player cannot get through.")
@seed_option
@json_option
def infill(
    model: str,
    source: str,
    spans: tuple[str, ...],
    boxes: tuple[str, ...],
    keep_placed: bool,
    output: Path,
    unchecked: bool,
    seed: int | None,
    as_json: bool,
) -> None:
    """Redraw part of a level, or mend it, and keep every other tile."""
    from levelgraph.formats.levels import level_extensions
    from levelgraph.model.corpus import padded_to

    generator = generators.load_model(model)
    if not isinstance(generator, generators.Generator):
        raise levelgraph.InputError("this model makes graphs", file=model, fix="Name a model of levels.")
    game = generator.game
    for path in (source, model):
        output_extension(output, level_extensions(game), path)
    level = levelgraph.read_level(source, game)
    bounds = [_parse_span(span, game.length_of(level)) for span in spans]
    if game.roles is None and len(bounds) < 2 and not (boxes or keep_placed):
        result = generator.infill(level, *bounds, seed=seed, checked=not unchecked)
    else:
        rectangles = list(map(_parse_box, boxes))
        result = generator.infill(
            level,
            None,
            spans=bounds,
            boxes=rectangles,
            keep_placed=keep_placed,
            seed=seed,
            checked=not unchecked,
        )
    levelgraph.write_level(result, output, game)
    if game.breadth_of(level) < game.breadth_of(result):
        level = padded_to(level, game, game.breadth_of(result))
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


def _parse_box(text: str) -> tuple[int, int, int, int]:
    match = re.fullmatch(",".join([r"\s*([0-9]{1,9})\s*"] * 4), text)
    if not match:
        raise levelgraph.InputError(f"{text!r} is not a box", place="--box", fix="Write it as 40,2,20,10.")
    return int(match[1]), int(match[2]), int(match[3]), int(match[4])
