"""A level graph drawn over its level, with a title and a legend."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from levelgraph.base.errors import require_type
from levelgraph.base.files import PathLike
from levelgraph.drawing import marks
from levelgraph.drawing.diagram import Arrow, Bar, Diagram
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.panels import Painter
from levelgraph.drawing.place_graphs import place_graph_png, place_graph_svg
from levelgraph.drawing.shapes import Point
from levelgraph.drawing.sheet import PAPER, Mark, Sheet, Text, sheet_png, sheet_svg
from levelgraph.drawing.strips import PAGE_TILES, Window, cut_up
from levelgraph.formats.game_finding import GameLike, game_of_graph
from levelgraph.graphs.attributes import is_of_place
from levelgraph.graphs.platforms.rendering import graph_to_level
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level

_MARGIN = 20
_NARROWEST = 36 * UNITS
_CAPTION = 24
_LONGEST_NAME = 60
_OMITTED = "Not drawn: reach edges at covered platforms, and long ones that shorter arrows replace."


def draw_graph(
    graph: "nx.Graph[Any]", path: PathLike | None = None, game: GameLike | None = None
) -> Drawing | None:
    """Draw a level graph over its level's tiles.

    Long levels wrap into strips and tall ones into columns. All reach edges from one platform to
    one platform or cluster are one arrow. A place's graph is drawn over its map's art, or over its terrain
    once it has been copied or stored. The time is close to linear in the tiles and edges.

    Parameters
    ----------
    graph : networkx.Graph
        From `level_graph`, or from a file that holds such a graph.
    path : path, optional
        A .svg or .png file to write.
    game : Game, built-in name or TOML file, optional
        It is needed unless the graph's own is built in.

    Returns
    -------
    Drawing or None
        With no path, a picture that a notebook shows.

    Raises
    ------
    InputError
        If the path has another extension, or this is no level graph.

    Examples
    --------
    >>> from levelgraph import level_graph
    >>> "2 platforms" in draw_graph(level_graph(["-o--", "XX-X"], "mario")).svg()
    True
    """
    require_type("the graph", graph, nx.Graph, "Pass what `level_graph` returns.")
    return saved_or_shown(Drawing(lambda: graph_svg(graph, game), lambda: _graph_png(graph, game)), path)


def graph_svg(graph: "nx.Graph[Any]", game: GameLike | None) -> str:
    return place_graph_svg(graph) if is_of_place(graph.graph) else sheet_svg(*graph_sheet(graph, game))


def _graph_png(graph: "nx.Graph[Any]", game: GameLike | None) -> bytes:
    return place_graph_png(graph) if is_of_place(graph.graph) else sheet_png(*graph_sheet(graph, game))


def graph_sheet(graph: "nx.Graph[Any]", game: GameLike | None) -> tuple[Sheet, Game]:
    """The picture, and the game to draw its tiles with."""
    level = graph_to_level(graph)
    game = game_of_graph(graph, level, game)
    return _lay_out(graph, level, game), _with_blank_void(game)


def _with_blank_void(game: Game) -> Game:
    """Most of a winding level is void, which would outweigh the graph if it had a colour."""
    blank = {
        char: replace(game.tiles[char], look="void", colour=PAPER) for char in game.tiles_with(Role.VOID)
    }
    return replace(game, tiles={**game.tiles, **blank})


def _lay_out(graph: "nx.Graph[Any]", level: Level, game: Game) -> Sheet:
    diagram = Diagram(graph, level, game)
    painter = Painter(diagram, level)
    windows = cut_up(level, game.tiles_with(Role.VOID), game.vertical)
    shown = [window.overlapping(level) for window in windows]
    captions = [Text(_caption(window, level), 0, 0, 10, marks.GREY) for window in windows]
    sizes = [
        (max(len(view.xs) * UNITS, caption.width), len(view.ys) * UNITS + _CAPTION)
        for view, caption in zip(shown, captions, strict=True)
    ]
    corners, width, height = flow(sizes, (PAGE_TILES + 2) * UNITS, 1.5 * UNITS)

    name = " ".join(str(graph.graph.get("name", "")).split()) or "level"
    name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}\N{HORIZONTAL ELLIPSIS}"
    titles = [
        Text(name, _MARGIN, 28, 20, marks.INK, bold=True),
        Text(_summary(diagram, level, game, graph.graph.get("reach")), _MARGIN, 53, 11, marks.GREY),
    ]
    width = max(width, _NARROWEST, *(title.width for title in titles))
    legend, top = _legend(diagram, width, 4.5 * UNITS)
    heading: list[Mark] = [*titles, *legend]
    panels = []
    for window, view, caption, (x, y) in zip(windows, shown, captions, corners, strict=True):
        if caption.text:
            heading.append(caption._replace(x=_MARGIN + x, y=top + y + _CAPTION - 9))
        panels.append(painter.panel(window, view, (_MARGIN + x, top + y + _CAPTION)))
    title = f"Level graph of {name}"
    return Sheet(round(width) + 2 * _MARGIN, round(top + height) + _MARGIN, title, heading, panels)


def flow(sizes: Sequence[Point], room: float, gap: float) -> tuple[list[Point], float, float]:
    """Set boxes side by side like words on lines. Returns their corners, and the size of it all."""
    corners = []
    x = y = right = bottom = 0.0
    for width, height in sizes:
        if x and x + width > room:
            x, y = 0, bottom
        corners.append((x, y))
        right, bottom = max(right, x + width), max(bottom, y + height)
        x += width + gap
    return corners, right, bottom


def _caption(window: Window, level: Level) -> str:
    spans = (("x", window.xs, level.width), ("y", window.ys, level.height))
    return ", ".join(f"{axis} {span[0]} to {span[-1]}" for axis, span, size in spans if len(span) < size)


def _summary(diagram: Diagram, level: Level, game: Game, rule: object) -> str:
    def counted(count: int, noun: str) -> str:
        return f"{count:,} {noun}{'s' * (count != 1)}"

    parts = (
        " ".join(game.name.split())[:_LONGEST_NAME],
        f"{level.width} \N{MULTIPLICATION SIGN} {level.height} tiles",
        counted(len(diagram.platforms), "platform"),
        counted(diagram.cluster_count, "item cluster"),
        counted(diagram.reach_count, "reach edge") + f" ({rule})" * (rule in ("pyramid", "physics")),
    )
    return " \N{MIDDLE DOT} ".join(parts)


def _legend(diagram: Diagram, room: float, top: float) -> tuple[list[Mark], float]:
    """A sample of each kind of mark that the picture has, and where the legend ends."""

    def platform(covered: bool) -> Callable[[float, float], list[Mark]]:
        def sample(x: float, y: float) -> list[Mark]:
            bar = Bar(x, x + 2, y, covered)
            return [*marks.platform_marks(bar), *marks.length_marks(bar, x + 1)]

        return sample

    def arrow(shortcut: bool) -> Callable[[float, float], list[Mark]]:
        return lambda x, y: marks.arrow_marks(Arrow((x - 0.3, y + 0.3), (x + 2.3, y + 0.3), shortcut))

    def cluster(x: float, y: float) -> list[Mark]:
        dots = (mark for dx in range(3) for mark in marks.item_marks((x + dx, y)))
        return [*marks.link_marks((x, y), (x + 2, y)), *dots]

    covers, ranks = {bar.covered for bar in diagram.platforms}, {one.shortcut for one in diagram.arrows}
    entries = [
        (Text(words, 0, 0, 11, marks.INK), sample)
        for words, sample, present in (
            ("platform and its length", platform(False), False in covers),
            ("covered platform", platform(True), True in covers),
            ("item cluster", cluster, bool(diagram.items)),
            ("reach", arrow(False), False in ranks),
            ("reach, also by shorter arrows", arrow(True), True in ranks),
        )
        if present
    ]
    indent = 3.2 * UNITS
    corners, _, height = flow([(indent + text.width, 20) for text, _ in entries], room, UNITS)
    legend: list[Mark] = []
    for (text, sample), (x, y) in zip(entries, corners, strict=True):
        x, y = x + _MARGIN - 4, y + top
        legend += [*sample(x / UNITS, y / UNITS), text._replace(x=x + indent, y=y + UNITS / 2)]
    if diagram.omits_arrows:
        legend.append(Text(_OMITTED, _MARGIN, top + height + 8, 10, marks.GREY))
        height += 20
    return legend, top + height
