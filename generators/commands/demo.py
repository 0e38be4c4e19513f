"""`levelgraph demo`."""

from dataclasses import replace
from pathlib import Path

import click

import generators
import levelgraph
from generators.commands.induce import in_words
from levelgraph.commands.options import (
    game_option,
    json_option,
    output_option,
    print_json,
    seed_option,
    tileset_option,
)


@click.command()
@click.argument("sources", metavar="[CORPUS]...", nargs=-1)
@output_option("DIR", "The folder for grammar.json, levels/ and report.html.")
@tileset_option
@seed_option
@game_option
@json_option
def demo(
    sources: tuple[str, ...],
    output: Path,
    tileset: str | None,
    seed: int | None,
    game: str | None,
    as_json: bool,
) -> None:
    """Learn a grammar, make new levels, and show both on a page.

    A CORPUS is a file, a folder or a corpus name. By default it is the bundled corpus meadows.
    """
    corpus = levelgraph.load_corpus(*sources or ("meadows",), game=game)
    if tileset:
        corpus = replace(corpus, game=levelgraph.with_tileset(corpus.game, tileset))
    made = generators.run_demo(output, corpus, seed=seed)
    assert made.generator.induction
    summary = made.generator.induction.summary()
    if as_json:
        files = [made.grammar_file, *made.level_files, made.report_file]
        counts = {"levels": len(made.levels), "attempts": made.levels.attempts}
        print_json({**summary, **counts, "files": list(map(str, files))})
    else:
        grammar, levels, report = map(
            click.format_filename, (made.grammar_file, made.level_files[0].parent, made.report_file)
        )
        click.echo(f"Wrote {grammar}: {in_words(summary)}")
        click.echo(f"Wrote {len(made.levels)} levels to {levels}.\nOpen {report} to see it all.")
