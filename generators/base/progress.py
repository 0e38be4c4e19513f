"""What the long jobs share: a progress bar, and the status after Ctrl-C."""

import contextlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

INTERRUPTED = 130


@contextlib.contextmanager
def counting(job: str, steps: int) -> Iterator[Callable[[], None]]:
    """Show a job's progress. Call what this gives after each step."""
    with progress_bar(counting=True) as bar:
        task = bar.add_task(job, total=steps)
        yield lambda: bar.advance(task)


def progress_bar(*, shown: bool = True, counting: bool = False) -> "Progress":
    """It shows only on a terminal, and leaves nothing behind. With `counting` it also says "3/10"."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn()) if counting else ()
    return Progress(*columns, console=console, transient=True, disable=not (shown and console.is_terminal))
