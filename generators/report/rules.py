"""A grammar's productions as a picture, a page or a listing."""

import os
from collections.abc import Callable, Iterable

from generators.report.pages import page
from generators.report.posters import poster_png, poster_svg
from generators.report.rulebook import Book, GrammarLike, open_rulebook
from generators.report.rules_tab import rules_tab
from levelgraph.base.files import PathLike, write_file
from levelgraph.formats.extensions import extension_of, output_extension


def _rules_page(book: Book) -> str:
    return page("Grammar rules", "Each production, with its probability.", [rules_tab(book)], book.game)


_WRITERS: dict[str, Callable[[Book], str | bytes]] = {
    ".svg": poster_svg,
    ".png": poster_png,
    ".html": _rules_page,
    ".txt": lambda book: book.listing(),
}


def draw_rules(grammar: GrammarLike, path: PathLike, rules: Iterable[str] = ()) -> None:
    """Draw each production as a graph, with its probability and name, as .svg, .png, .html or .txt.

    `grammar` is a grammar file, a generator that holds a grammar, or a `Grammar`. If it was learned from
    levels, the first two also show the tiles that each production stands for. `rules` names the rules to
    draw; by default all are. The time is close to linear in the productions. Of a grammar of places, a few
    hundred productions are drawn, and the picture says how many are not.

    >>> import pathlib, tempfile
    >>> from generators import GrammarGenerator
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     draw_rules(GrammarGenerator().fit("meadows"), f"{folder}/rules.svg", ["level"])
    ...     "start rule" in pathlib.Path(folder, "rules.svg").read_text("utf-8")
    True
    """
    if isinstance(grammar, str | os.PathLike):
        extension = output_extension(path, _WRITERS, grammar)
    else:
        extension = extension_of(path, _WRITERS)
    write_file(path, _WRITERS[extension](open_rulebook(grammar, rules)))
