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
    help="How many local processes to use, of one thread each. By default there is one for each core.",
)
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Send the runs to this Dask scheduler, such as tcp://HOST:8786. It needs the `cluster` extra.",
)
@click.option(
    "--data",
    metavar="DIR",
    help="Look for each corpus in this folder first: DIR/icarus stands for the corpus icarus.",
)
@click.option(
    "--only",
    multiple=True,
    metavar="NAME",
    help="Run only this corpus, search or generator. May be repeated.",
)
@click.option("--seeds", type=click.IntRange(min=1), metavar="N", help="Run only the first N of the seeds.")
@click.option(
    "--minutes",
    type=click.FloatRange(min=0),
    metavar="M",
    help="Start no run after this long, and finish those that have started. Runs go seed by seed, so "
    "all conditions get about as many. With 0, only the tables and pictures of finished runs are "
    "written.",
)
@json_option
def experiment(source: str, output: Path, as_json: bool, **settings: Any) -> None:
    """Run searches and generators over corpora, settings and seeds.

    Name a TOML file, or a shipped experiment: gram-elites, playmapper, grammar, lstm or vae. These need
    fetched corpora or --data. Each has a small variant on the bundled corpora, such as gram-elites-quick.

    Each run is saved as it ends, and the same command does only what is missing. A failed run is reported
    and the rest go on. The exit status is then 1, and the next command tries that run again.

    \b
    Example:
      levelgraph experiment gram-elites-quick -o out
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
