"""What the long jobs share: a progress bar, and the status after Ctrl-C."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

INTERRUPTED = 130


def progress_bar(*, shown: bool = True, counting: bool = False) -> "Progress":
    """It shows only on a terminal, and leaves nothing behind. With `counting` it also says "3/10"."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn()) if counting else ()
    return Progress(*columns, console=console, transient=True, disable=not (shown and console.is_terminal))
