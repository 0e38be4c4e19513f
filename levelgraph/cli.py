"""The `levelgraph` program: it finds the command, runs it, and turns errors into exit statuses."""

import atexit
import errno
import gc
import io
import logging
import os
import sys
from functools import cache
from importlib.metadata import EntryPoints, entry_points
from typing import Any

import click

from levelgraph.base.errors import InputError, LevelgraphError
from levelgraph.commands.options import with_reading_options

# Imports and compiling make many objects and little garbage. Looking for it as often as Python does, and
# once more at exit, would take a fifth of a short command's time.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000
atexit.register(gc.freeze)


@cache
def _declared() -> EntryPoints:
    """Each search reads the metadata of every installed package."""
    return entry_points(group="levelgraph.commands")


class _Commands(click.Group):
    """Commands come from entry points, so that this package never imports those above it."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_declared().names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        found = _declared().select(name=cmd_name)
        return next((with_reading_options(entry.load()) for entry in found), None)

    def invoke(self, ctx: click.Context) -> Any:
        # A character that the terminal's encoding lacks is no reason to stop.
        if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
            sys.stdout.reconfigure(errors="replace")
        notices = logging.StreamHandler(sys.stderr)
        loggers = [logging.getLogger(package) for package in ("levelgraph", "grammar", "generators")]
        for logger in loggers:
            logger.addHandler(notices)
        thresholds = gc.get_threshold()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        try:
            return super().invoke(ctx)
        except LevelgraphError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            click.echo("Error: there is not enough memory. Use a smaller input, or ask for less.", err=True)
            ctx.exit(1)
        except SystemError as error:
            # Ctrl-C in compiled code comes wrapped, at times twice.
            cause = error.__cause__
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise click.Abort from None
            raise
        except OSError as error:
            # Files report their own errors, so this is standard output.
            if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or Python would try again as it exits.
            click.echo(f"Error: cannot write the output ({error.strerror}). Free some space.", err=True)
            ctx.exit(2)
        finally:
            gc.set_threshold(*thresholds)
            for logger in loggers:
                logger.removeHandler(notices)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="levelgraph")
def main() -> None:
    """Learn from a game's levels, and generate new ones that can be won.

    \b
    To see what it does:
      levelgraph demo -o demo

    \b
    To work on your own Tiled, LDtk or text maps in a browser:
      levelgraph workbench MAPS

    \b
    To do the same in commands:
      levelgraph game init MAPS -o game.toml
      levelgraph induce MAPS --game game.toml -o grammar.json
      levelgraph generate grammar.json -o new-maps

    `levelgraph COMMAND --help` explains each command. The exit status is 0 when the job is done, 1 if a
    check says no or a request cannot be met, and 2 for bad input.
    """
