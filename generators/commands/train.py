"""`levelgraph train`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

import levelgraph


@click.group()
def train() -> None:
    """Train a neural generator. It needs the `neural` extra.

    Each epoch is saved to MODEL.checkpoint. After an interruption, the same command goes on from there.
    """


@contextmanager
def checkpoint_for(output: Path, sources: Sequence[str]) -> Iterator[Path]:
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
        raise SystemExit(130) from None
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
