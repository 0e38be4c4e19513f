"""`levelgraph elites`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import generators
import levelgraph
from generators.base.progress import INTERRUPTED, progress_bar
from levelgraph.commands.options import game_option, json_option, output_option, print_json, seed_option


@click.command()
@click.argument("corpus", metavar="CORPUS...", nargs=-1, required=True)
@click.option(
    "--algorithm",
    default="gram-elites",
    metavar="NAME",
    help="gram-elites, standard, ngram, guided, grammar, playmapper or vae.",
)
@click.option(
    "--extra",
    "extras",
    multiple=True,
    metavar="NAME",
    help="An addition of ours to a paper's algorithm. For gram-elites, shifted-crossover cuts the parents "
    "of a quarter of the children at different points.",
)
@click.option("--cma-mae", is_flag=True, help="With vae: search by CMA-MAE, not by the paper's operators.")
@click.option(
    "--iterations",
    type=click.IntRange(min=0),
    metavar="N",
    help="By default 50,000 of two children each; for playmapper 2,000 of one; for vae 99,900 of one.",
)
@output_option("DIR", "The folder for the levels, tables and pictures.")
@click.option("--behaviours", metavar="X,Y", help="1 to 4 metrics. Give one a range as density=0:0.5.")
@click.option("--model", metavar="MODEL", help="A saved grammar, for grammar and playmapper; a VAE, for vae.")
@click.option("--bins", type=click.IntRange(min=1), metavar="N", help="The bins along each behaviour.")
@click.option("-n", type=click.IntRange(min=2), metavar="N", help="The n of the n-gram.")
@click.option("--length", type=click.IntRange(min=2), metavar="N", help="The slices of a segment.")
@click.option("--jobs", "workers", type=click.IntRange(min=1), metavar="N", help="The most threads to use.")
@click.option("--restart", is_flag=True, help="Do not resume an interrupted search in DIR.")
@game_option
@seed_option
@json_option
def elites(
    corpus: tuple[str, ...],
    output: Path,
    behaviours: str | None,
    restart: bool,
    cma_mae: bool,
    game: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Fill a map with varied, playable segments or levels, by MAP-Elites.

    Settings that are left out come from the game. Ctrl-C saves the search, and the same command resumes it.
    """
    from generators.elites.algorithms import ALGORITHMS
    from generators.elites.folder import ARCHIVE, earlier_search
    from generators.elites.search import CannotResume
    from generators.neural.vae.sources import load_games

    algorithm = ALGORITHMS.get(settings["algorithm"])
    on_segments = algorithm is not None and algorithm.on_segments
    if cma_mae:
        if not on_segments:
            raise levelgraph.InputError("--cma-mae searches a latent space", fix="Add --algorithm vae.")
        settings["algorithm"] = "vae-cma-mae"
    levels = (load_games if on_segments else levelgraph.load_corpus)(*corpus, game=game)
    folder = click.format_filename(output)
    if behaviours is not None:
        settings |= _parse_behaviours(behaviours)
    if settings["iterations"] is None and algorithm:
        settings["iterations"] = algorithm.iterations
    earlier = earlier_search(output, levels)
    resume = earlier if earlier and earlier.unfinished and not restart else None
    if resume:
        click.echo(f"{folder} holds a search that stopped at iteration {resume.iterations:,}.", err=True)
    try:
        with _progress(settings["iterations"]) as progress:
            found = generators.search_elites(levels, resume=resume, progress=progress, **settings)
    except CannotResume as error:
        fix = "Repeat the command that started it, or pass --restart."
        raise levelgraph.InputError(error.cause, file=output / ARCHIVE, fix=fix) from None
    except generators.SearchInterrupted as stop:
        generators.write_elites(stop.elites, output)
        click.echo(f"Saved at iteration {stop.elites.iterations:,}. The same command resumes it.", err=True)
        raise SystemExit(INTERRUPTED) from None
    generators.write_elites(found, output)
    if as_json:
        print_json(found.summary())
    else:
        click.echo(
            f"Filled {found.filled} of {found.bins} bins in {found.evaluations:,} evaluations "
            f"({found.search_seconds:.1f} s, seed {found.seed}). "
            f"Wrote {found.usable} usable level(s) to {folder}."
        )


def _parse_behaviours(text: str) -> dict[str, object]:
    names, ranges = [], {}
    for word in text.split(","):
        name, equals, span = (part.strip() for part in word.partition("="))
        names.append(name)
        if equals:
            try:
                low, high = map(float, span.split(":"))
            except ValueError:
                cause, fix = f"{span!r} is not a range", f"Write it as {name}=0:0.5."
                raise levelgraph.InputError(cause, place="--behaviours", fix=fix) from None
            ranges[name] = low, high
    return {"behaviours": names, "ranges": ranges}


@contextmanager
def _progress(iterations: int) -> Iterator[Callable[[int, int], None]]:
    with progress_bar() as bar:
        task = bar.add_task("Starting", total=iterations)
        yield lambda done, usable: bar.update(task, completed=done, description=f"{usable} usable")
