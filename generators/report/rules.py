"""A grammar's productions as a picture, a page or a listing."""

import os
from collections.abc import Callable, Iterable

from generators.report.pages import page
from generators.report.posters import poster_png, poster_svg
from generators.report.rulebook import Book, GrammarLike, open_rulebook
from generators.report.rules_tab import rules_tab
from levelgraph.base.files import PathLike, write_file
from levelgraph.drawing.drawings import Drawing
from levelgraph.formats.extensions import extension_of, output_extension


def _rules_page(book: Book) -> str:
    return page("Grammar rules", "Each production, with its probability.", [rules_tab(book)], book.game)


_WRITERS: dict[str, Callable[[Book], str | bytes]] = {
    ".svg": poster_svg,
    ".png": poster_png,
    ".html": _rules_page,
    ".txt": lambda book: book.listing(),
}


def draw_rules(
    grammar: GrammarLike, path: PathLike | None = None, rules: Iterable[str] = ()
) -> Drawing | None:
    """Draw each production of a grammar as a graph, with its probability and name.

    The time is close to linear in the productions. Of a grammar of places, a few hundred productions are
    drawn, and the picture says how many are not.

    Parameters
    ----------
    grammar : grammar file, generator that holds a grammar, or Grammar
        If it was learned from levels, the first two also show the tiles that each production stands for.
    path : path, optional
        It ends in .svg, .png, .html or .txt.
    rules : list of str
        The rules to draw. By default all are. Of a grammar of places, "painter" gives the frames and props.

    Returns
    -------
    Drawing or None
        With no path it is the picture, which a notebook shows.

    Raises
    ------
    InputError
        If the grammar has no such rule, or the path has another ending.

    Examples
    --------
    >>> from generators import GrammarGenerator
    >>> "start rule" in draw_rules(GrammarGenerator().fit("meadows"), rules=["level"]).svg()
    True
    """
    if path is None:
        book = open_rulebook(grammar, rules)
        return Drawing(lambda: poster_svg(book), lambda: poster_png(book))
    if isinstance(grammar, str | os.PathLike):
        extension = output_extension(path, _WRITERS, grammar)
    else:
        extension = extension_of(path, _WRITERS)
    write_file(path, _WRITERS[extension](open_rulebook(grammar, rules)))
    return None
