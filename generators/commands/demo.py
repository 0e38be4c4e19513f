"""`levelgraph demo`."""

from dataclasses import replace
from pathlib import Path

import click

import generators
import levelgraph
from generators.commands.induce import in_words
from levelgraph.commands.options import (
    force_option,
    game_option,
    json_option,
    output_option,
    print_json,
    seed_option,
    size_option,
    tileset_option,
)


@click.command()
@click.argument("sources", metavar="[CORPUS]...", nargs=-1)
@output_option("DIR", "The folder for grammar.json, levels/ and report.html.")
@size_option
@click.option("--unchecked", is_flag=True, help="Keep levels that cannot be completed.")
@tileset_option
@seed_option
@game_option
@force_option
@json_option
def demo(
    sources: tuple[str, ...],
    output: Path,
    size: tuple[int, int] | None,
    unchecked: bool,
    tileset: str | None,
    seed: int | None,
    game: str | None,
    as_json: bool,
) -> None:
    """Learn a grammar, make ten levels, and show both on a page.

    A CORPUS is a file, a folder or a corpus name. By default it is the bundled corpus meadows. Open
    report.html in a browser to see and play the new levels.

    If no level can be made, the grammar and the page are still written, and the exit status is 1.

    \b
    Examples:
      levelgraph demo cliffs -o demo
      levelgraph demo world.ldtk --game game.toml -o out
    """
    corpus = levelgraph.load_corpus(*sources or ("meadows",), game=game)
    if tileset:
        corpus = replace(corpus, game=levelgraph.with_tileset(corpus.game, tileset))
    made = generators.run_demo(output, corpus, seed=seed, checked=not unchecked, size=size)
    assert made.generator.induction
    summary = made.generator.induction.summary()
    if as_json:
        files = [made.grammar_file, *made.level_files, made.report_file]
        counts = {"levels": len(made.levels), "attempts": made.levels.attempts}
        nearest = [
            {"file": str(path), "input": name, "shared": round(share, 3)}
            for path, (name, share) in zip(
                made.level_files[-len(made.levels) :], made.levels.nearest, strict=False
            )
        ]
        print_json({**summary, **counts, "files": list(map(str, files)), "nearest": nearest})
    else:
        grammar, levels, report = map(
            click.format_filename, (made.grammar_file, made.level_files[0].parent, made.report_file)
        )
        click.echo(f"Wrote {grammar}: {in_words(summary)}")
        count = len(made.levels)
        click.echo(f"Wrote {count} level{'s' * (count > 1)} to {levels}.\nOpen {report} to see it all.")
