"""`levelgraph dress`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import force_option, json_option, output_option, print_json, seed_option
from levelgraph.formats.extensions import output_extension


@click.command()
@click.argument("model", metavar="MODEL")
@click.argument("sketch", metavar="SKETCH")
@output_option("MAP", "The map to write.")
@seed_option
@force_option
@json_option
def dress(model: str, sketch: str, output: Path, seed: int | None, as_json: bool) -> None:
    """Draw a sketch of terrain in the game's art.

    MODEL is any saved model of levels. The terrain stays as it is, and scenery is added where it fits. If
    the sketch has no start or goal, their places are chosen, with a notice. Terrain that none of the
    model's inputs has is an error.

    \b
    SKETCH is a map of the game, or text in these letters:
      . empty   # solid   = one-way   H climbable   % breakable   ^ deadly
      S start   G goal    K key       L lock        E enemy       o collectible
      @ void

    \b
    Example:
      levelgraph dress grammar.json sketch.txt -o map.tmx
    """
    from levelgraph.formats.levels import level_extensions

    generator = generators.load_model(model)
    if not isinstance(generator, generators.Generator):
        raise levelgraph.InputError("this model makes graphs", file=model, fix="Name a model of levels.")
    for path in (sketch, model):
        output_extension(output, level_extensions(generator.game), path)
    level = generators.dress(generator, sketch, seed=seed)
    levelgraph.write_level(level, output, generator.game)
    is_won = generator.game.is_playable and levelgraph.check(level, generator.game).completable
    if as_json:
        print_json({"file": str(output), "completable": is_won})
    else:
        click.echo(
            f"Wrote {click.format_filename(output)}. The player {'wins' if is_won else 'does not win'} it."
        )
