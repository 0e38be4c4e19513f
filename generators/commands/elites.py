"""`levelgraph elites`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import generators
import levelgraph
from generators.base.progress import INTERRUPTED, progress_bar
from levelgraph.commands.options import (
    force_option,
    game_option,
    json_option,
    output_option,
    print_json,
    seed_option,
)


@click.command()
@click.argument("corpus", metavar="CORPUS...", nargs=-1, required=True)
@click.option(
    "--algorithm",
    default="gram-elites",
    metavar="NAME",
    help="gram-elites, standard, ngram, guided, grammar, playmapper, vae or vae-cma-mae.",
)
@click.option(
    "--extra",
    "extras",
    multiple=True,
    metavar="NAME",
    help="Switch on one of the additions above. It can be repeated.",
)
@click.option("--cma-mae", is_flag=True, help="With vae: search by CMA-MAE, not by the paper's operators.")
@click.option(
    "--iterations",
    type=click.IntRange(min=0),
    metavar="N",
    help="By default 50,000 of two children each; for playmapper 2,000 of one; for vae 99,900 of one.",
)
@output_option("DIR", "The folder for the levels, tables and pictures.")
@click.option(
    "--behaviours",
    metavar="X,Y",
    help="1 to 4 metrics, which are the sides of the map. Give one a range as density=0:0.5; otherwise it "
    "has the game's range or the metric's. A value outside goes into the nearest bin.",
)
@click.option(
    "--model",
    metavar="MODEL",
    help="A saved grammar for grammar, which otherwise induces one, or for playmapper, which then mutates "
    "with it. A VAE for vae.",
)
@click.option(
    "--bins",
    type=click.IntRange(min=1),
    metavar="N",
    help="The bins along each behaviour. Past two behaviours the default is at most 10.",
)
@click.option("-n", type=click.IntRange(min=2), metavar="N", help="The n of the n-gram.")
@click.option("--length", type=click.IntRange(min=2), metavar="N", help="The slices of a segment.")
@click.option(
    "--jobs",
    "workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most threads that play levels: by default the cores, up to 4. They never change the result.",
)
@click.option("--restart", is_flag=True, help="Start afresh, though DIR holds an interrupted search.")
@game_option
@seed_option
@force_option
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
    """Fill a map with varied, playable levels, by MAP-Elites.

    Settings that are left out come from the [search] table of the game. A paper's name runs the paper's
    algorithm, and --extra adds to it:

    \b
    For gram-elites:
      shifted-crossover  Cut the parents of a quarter of the children at
                         different points, so that a motif can repeat.
    For playmapper:
      frontier-parents   Prefer usable parents that have few neighbours.
      repeated-mutation  Apply a mutator again, with a chance of 70%.
      reachable-items    Undo a mutation that puts items out of reach.

    DIR gets the usable elites in levels/, every elite in archive.csv and archive.json, and the pictures
    heatmap.png, curve.png and corners.png. A new search removes the levels that an earlier one wrote there,
    and refuses to start if one of them has been edited.

    Ctrl-C saves the search and exits with status 130. The same command then resumes it, and ends with the
    files of an unbroken run. A second Ctrl-C stops without saving.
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
