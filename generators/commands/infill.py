"""`levelgraph infill`."""

import re
from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import force_option, json_option, output_option, print_json, seed_option
from levelgraph.formats.extensions import output_extension


@click.command()
@click.argument("model", metavar="MODEL")
@click.argument("source", metavar="LEVEL")
@click.option(
    "--span",
    "spans",
    multiple=True,
    metavar="A:B",
    help="Redraw the slices from A to B-1. Slices are columns, or rows from the bottom in a game that "
    "goes up, and count from 0. May be repeated.",
)
@click.option(
    "--box",
    "boxes",
    multiple=True,
    metavar="X,Y,W,H",
    help="Redraw this rectangle, counted in cells from 0,0 at the top left. May be repeated.",
)
@click.option(
    "--keep-placed",
    is_flag=True,
    help="Redraw only background, so that every tile that you placed stays. With no span or box, it "
    "fills the whole level.",
)
@output_option("OUT", "The .txt file, or the editor's map, to write.")
@click.option("--unchecked", is_flag=True, help="Keep the result even if the player cannot get through it.")
@seed_option
@force_option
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
    """Redraw part of a level, or mend it, and keep the rest.

    MODEL is any saved model of levels, and LEVEL is any level of its game. With no --span, --box or
    --keep-placed, each place where the player is stuck is redrawn, in the narrowest span that works.
    Otherwise the player gets through what was redrawn, and a fault elsewhere stays, with a notice.

    In a place, the start, goals, keys, locks and whatever a map has just once stay where they are. So does
    a prop that a box cuts, while a collision rectangle is cut at the box's edge.

    In a strip, a pipe that is cut stays whole. With a box, several spans or --keep-placed, what holds up a
    kept tile stays too, and a new object comes whole or not at all. A level that is lower than the model's
    is padded, and a higher one is refused.

    In JSON, changed lists the slices that differ.

    \b
    Examples:
      levelgraph infill grammar.json map.tmx --box 20,0,12,18 -o new.tmx
      levelgraph infill grammar.json broken.txt -o mended.txt
    """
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
