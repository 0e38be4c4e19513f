"""`levelgraph train`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import generators
import levelgraph
from generators.base.progress import INTERRUPTED
from levelgraph.commands.options import game_option, json_option, output_option, print_json, seed_option


@click.group()
def train() -> None:
    """Train a neural generator. It needs the `neural` extra.

    Each epoch is saved to MODEL.checkpoint. After an interruption, the same command goes on from there to
    the result of an unbroken run. MODEL itself is replaced only at the end.

    Training uses a GPU if there is one. On the CPU it uses one thread, and a seed gives the same file on
    one machine with one release of PyTorch.
    """


@train.command()
@click.argument("corpus", metavar="CORPUS...", nargs=-1, required=True)
@output_option("MODEL", "The file for the model.")
@click.option(
    "--tokens",
    type=click.Choice(["column", "character"]),
    default="column",
    help="Whole slices, or single tiles. Tiles train more slowly, but can make slices that the corpus lacks.",
)
@click.option(
    "--subsequence",
    type=click.IntRange(min=1),
    metavar="N",
    help="The tokens that it looks back on. By default 4 columns or 240 characters. "
    "With more, it copies longer runs of the corpus.",
)
@click.option(
    "--step",
    type=click.IntRange(min=1),
    metavar="N",
    help="Tokens from one training subsequence to the next. By default 1 column or 47 characters.",
)
@click.option(
    "--epochs", type=click.IntRange(min=1), metavar="N", help="By default 60 for columns, 55 for characters."
)
@click.option(
    "--hard-jumps/--no-hard-jumps",
    default=True,
    help="Learn from whole levels (the default), or cut out the jumps that the metric `consistency` fails. "
    "Cutting raises the model's score on that metric.",
)
@game_option
@seed_option
@json_option
def lstm(corpus: tuple[str, ...], output: Path, game: str | None, as_json: bool, **settings: Any) -> None:
    """Train an LSTM that continues a level column by column, or character by character.

    To repeat a run of an earlier release, or to finish its checkpoint, name that release's defaults:
    --no-hard-jumps and, for columns, --subsequence 16 --step 2.
    """
    with _checkpoint_for(output, corpus) as checkpoint:
        levels = levelgraph.load_corpus(*corpus, game=game)
        generator = generators.LstmGenerator(**settings).fit(levels, checkpoint=checkpoint, progress=True)
        generator.save(output)
    told = "{vocabulary} {tokens} tokens of {game} in {epochs} epoch(s) (loss {loss:.3f}, seed {seed})"
    _report(generator.summary(), told, output, as_json)


@train.command()
@click.argument("corpus", metavar="CORPUS...", nargs=-1, required=True)
@output_option("MODEL", "The file for the model.")
@click.option(
    "--epochs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Passes over the distinct segments. By default enough to see 200,000 segments, but at most 100.",
)
@game_option
@seed_option
@json_option
def vae(
    corpus: tuple[str, ...],
    output: Path,
    epochs: int | None,
    game: str | None,
    seed: int | None,
    as_json: bool,
) -> None:
    """Train a variational autoencoder on segments of 16 by 16 tiles.

    Corpora of different games give a model of their blend. Name them in the same order to `elites`.
    """
    from generators.neural.vae.sources import load_games

    levels = load_games(*corpus, game=game)
    with _checkpoint_for(output, corpus) as checkpoint:
        generator = generators.VaeGenerator(epochs=epochs, seed=seed)
        generator.fit(levels, checkpoint=checkpoint, progress=True)
        generator.save(output)
    told = "{segments:,} segments of {game} in {epochs} epoch(s) (loss {loss:.1f}, seed {seed})"
    _report(generator.summary(), told, output, as_json)


def _report(summary: Mapping[str, object], told: str, output: Path, as_json: bool) -> None:
    if as_json:
        print_json(summary)
    else:
        click.echo(f"Learned {told.format(**summary)}. Wrote {click.format_filename(output)}.")


@contextmanager
def _checkpoint_for(output: Path, sources: Sequence[str]) -> Iterator[Path]:
    """Where a run keeps its state. Train and save within it: the checkpoint is removed at the end."""
    from generators.neural.backend import require_torch

    require_torch()
    _require_replaceable(output, sources)
    checkpoint = output.with_name(f"{output.name}.checkpoint")
    try:
        yield checkpoint
    except KeyboardInterrupt:
        kept = f" The same command goes on from {click.format_filename(checkpoint)}."
        click.echo(f"Interrupted.{kept if checkpoint.exists() else ''}", err=True)
        raise SystemExit(INTERRUPTED) from None
    checkpoint.unlink(missing_ok=True)


def _require_replaceable(output: Path, sources: Sequence[str]) -> None:
    """A model may have any name, so it is what a file holds that keeps a level from being overwritten."""
    from generators.neural.storage import is_model_file

    fix = "Choose another name for the model."
    if output.is_dir():
        raise levelgraph.InputError("this is a folder", file=output, fix=fix)
    if any(output.resolve() == Path(source).resolve() for source in sources):
        raise levelgraph.InputError("this is also an input", file=output, fix=fix)
    if output.is_file() and output.stat().st_size and not is_model_file(output):
        raise levelgraph.InputError(
            "this file is there already, and is no neural model", file=output, fix=fix
        )
