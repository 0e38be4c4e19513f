"""`levelgraph link`."""

from pathlib import Path

import click

import generators
import levelgraph
from levelgraph.commands.options import force_option, json_option, output_option, print_json, seed_option
from levelgraph.formats.extensions import output_extension


@click.command()
@click.argument("model", metavar="MODEL")
@click.argument("sources", metavar="SEGMENT...", nargs=-1, required=True)
@output_option("OUT", "The .txt file, or the editor's map, to write.")
@click.option("--unchecked", is_flag=True, help="Take the shortest connections, completable or not.")
@seed_option
@force_option
@json_option
def link(
    model: str, sources: tuple[str, ...], output: Path, unchecked: bool, seed: int | None, as_json: bool
) -> None:
    """Join segments into one completable level.

    MODEL comes from `levelgraph ngram`. A SEGMENT is a file or a folder. Each segment stays whole and in
    order, and the slices between them are ones that the model can generate.

    If a pair cannot be joined, it is named with the reason, and the exit status is 1. The search is not
    exhaustive, so another --seed may succeed. A notice says if the result passes only `check --segment`.

    In JSON, length and added count slices.
    """
    from levelgraph.formats.levels import level_extensions

    generator = generators.NgramGenerator.load(model)
    game = generator.game
    segments = levelgraph.load_corpus(*sources, game=game).levels
    for source in (model, *(segment.source for segment in segments)):
        output_extension(output, level_extensions(game), source)
    level = generator.link(segments, seed=seed, checked=not unchecked)
    levelgraph.write_level(level, output, game)
    length = game.length_of(level)
    added = length - sum(map(game.length_of, segments))
    if as_json:
        print_json({"file": str(output), "segments": len(segments), "length": length, "added": added})
    else:
        click.echo(
            f"Wrote {click.format_filename(output)}: {len(segments)} segment(s) "
            f"and {added} connecting slice(s), {length} slices in all."
        )
