"""`levelgraph experiment`."""

import logging
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import generators
from generators.base.progress import INTERRUPTED, progress_bar
from levelgraph.commands.options import json_option, output_option, print_json


@click.command()
@click.argument("source", metavar="FILE|NAME")
@output_option("DIR", "The folder for the runs, tables and pictures.")
@click.option(
    "--jobs",
    "workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Local processes. By default the cores.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
@click.option("--data", metavar="DIR", help="Look for each corpus in this folder first.")
@click.option("--only", multiple=True, metavar="NAME", help="A corpus, search or generator. May be repeated.")
@click.option("--seeds", type=click.IntRange(min=1), metavar="N", help="Only the first N of the seeds.")
@click.option("--minutes", type=click.FloatRange(min=0), metavar="M", help="Start no run after this long.")
@json_option
def experiment(source: str, output: Path, as_json: bool, **settings: Any) -> None:
    """Run searches and generators over corpora, settings and seeds.

    Name a TOML file, or a shipped experiment such as gram-elites-quick. Each run is saved as it ends, and
    the same command resumes.
    """
    # Dask logs tracebacks when it loses its scheduler, which we report in one line.
    logging.getLogger("distributed.client").disabled = True
    try:
        with progress_bar(counting=True) as bar:
            task = bar.add_task("Runs", total=None)
            result = generators.run_experiment(
                source,
                output,
                progress=lambda done, of: bar.update(task, completed=done, total=of),
                **settings,
            )
    except KeyboardInterrupt:
        click.echo("The finished runs are saved. The same command resumes.", err=True)
        raise SystemExit(INTERRUPTED) from None
    if as_json:
        print_json(asdict(result))
    else:
        left = f" The time limit left {result.waiting}: the same command resumes." if result.waiting else ""
        click.echo(
            f"Finished {result.ran} run(s); {result.resumed} were done before, and {len(result.failures)} "
            f"failed.{left} Wrote the tables and pictures to {click.format_filename(output)}."
        )
    if result.failures:
        raise SystemExit(1)
