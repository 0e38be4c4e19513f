"""Explaining a level or a graph by a grammar, and getting it back from the explanation."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias, cast

import networkx as nx

from generators.from_grammar.explanation_layout import lay_out, whole_layout
from generators.from_grammar.explanation_places import places_of
from generators.from_grammar.generator import StripGenerator
from generators.from_graphs.generator import GraphGenerator, as_networkx
from generators.from_graphs.links import unlinked
from generators.from_graphs.parsing import parse_of
from grammar.model import Grammar, Parse
from grammar.parsing.code import Code, count_bits, step_counts
from grammar.parsing.parse import parse_graph
from grammar.parsing.storage import derivation_json, read_parse
from grammar.rewriting import replay_parse, trace
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_files
from levelgraph.base.reprs import short_repr
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.extensions import GRAPHS, PICTURES, extension_of
from levelgraph.formats.graph_reading import read_graph
from levelgraph.formats.levels import read_level
from levelgraph.model.corpus import of_game
from levelgraph.model.game import Game
from levelgraph.model.level import Level

Model: TypeAlias = StripGenerator | GraphGenerator
Subject: TypeAlias = "Level | nx.Graph[Any]"


@dataclass(frozen=True, repr=False)
class Explanation:
    """How a grammar derives one level or graph. Get one from `explain`.

    Parameters
    ----------
    grammar : grammar.Grammar
    parse : grammar.Parse
        The productions that are applied, and the corrections.
    bits, explained : float
        See the attributes.
    _game, _section
        What `rederive` needs to rebuild the level or graph.

    Examples
    --------
    >>> from generators import explain
    >>> generator = GraphGenerator().fit([nx.cycle_graph(size) for size in (6, 7, 9)])
    >>> explanation = explain(generator, nx.cycle_graph(8))
    >>> explanation.bits > 0, "productions" in explanation.summary()
    (True, True)
    """

    grammar: Grammar
    parse: Parse
    bits: float
    """What the derivation costs a reader who has the grammar."""
    explained: float
    """The share of the non-background tiles, or of a graph's nodes, that productions make."""
    _game: Game | None
    _section: dict[str, Any]

    def __repr__(self) -> str:
        return short_repr(self, bits=round(self.bits, 1), explained=round(self.explained, 4))

    def summary(self) -> dict[str, float]:
        """The figures that `levelgraph parse --json` prints."""
        return {"bits": round(self.bits, 1), "explained": round(self.explained, 4), **step_counts(self.parse)}

    def save(self, path: PathLike, picture: PathLike | None = None) -> None:
        """Write the derivation as JSON.

        Parameters
        ----------
        path : path
        picture : path, optional
            Draw it there too, as .svg or .png. Both files are written, or neither.

        Raises
        ------
        InputError
            If a file cannot be written, or the derivation cannot be drawn.
        """
        text = derivation_json(self.grammar, self.parse, {"level" if self._game else "graph": self._section})
        write_files({Path(path): text} | ({} if picture is None else {Path(picture): self._picture(picture)}))

    def draw(self, path: PathLike | None = None) -> Drawing | None:
        """Draw a level's derivation over its tiles.

        Parameters
        ----------
        path : path, optional
            It ends in .svg or .png.

        Returns
        -------
        Drawing or None
            With no path, a picture that a notebook shows.

        Raises
        ------
        InputError
            If this explains a graph, or the path has another ending.
        """
        drawing = Drawing(
            lambda: cast(str, self._picture("map.svg")), lambda: cast(bytes, self._picture("map.png"))
        )
        return saved_or_shown(drawing, path)

    def _picture(self, path: PathLike) -> str | bytes:
        from generators.from_grammar.explanation_picture import explanation_sheet
        from levelgraph.drawing.sheet import sheet_png, sheet_svg

        render = sheet_png if extension_of(path, PICTURES) == ".png" else sheet_svg
        if not self._game:
            raise InputError("only a level's derivation can be drawn", fix="Leave out --draw.")
        title = f"{self.explained:.1%} explained, in {round(self.bits, 1):,.0f} bits"
        places = places_of(self.grammar, self.parse, self._game, self._section["breadth"])
        return render(explanation_sheet(places, self._game, title), self._game)


def explain_by(model: Model, subject: "Subject | PathLike") -> Explanation:
    file = subject if isinstance(subject, str | os.PathLike) else None
    is_graph = (
        Path(file).suffix.lower() in GRAPHS and not is_map(file) if file else isinstance(subject, nx.Graph)
    )
    if is_graph != isinstance(model, GraphGenerator):
        given, wanted = ("graph", "level") if is_graph else ("level", "graph")
        cause = f"this is taken for a {given}, and the grammar was learned from {wanted}s"
        raise InputError(cause, file=file, fix=f"Name a {wanted}, or another grammar.")
    if isinstance(subject, str | os.PathLike):
        subject = (
            read_graph(subject) if isinstance(model, GraphGenerator) else read_level(subject, model.game)
        )
    if isinstance(subject, Level):
        assert isinstance(model, StripGenerator)
        return _explain_level(model.grammar, model.game, subject)
    if not subject:
        raise InputError("the graph has no nodes", file=file, fix="Give it one.")
    assert isinstance(model, GraphGenerator)
    return _explain_graph(model, subject)


def rederive_by(model: Model, derivation: Explanation | PathLike) -> Subject:
    key = "level" if isinstance(model, StripGenerator) else "graph"
    if isinstance(derivation, Explanation):
        if derivation.grammar != model.grammar:
            raise InputError("this explanation was made with another grammar", fix="Pass that one.")
        return _derived(model, derivation.parse, derivation._section)
    root = read_json(derivation)
    parse = read_parse(root, model.grammar, "level", "graph")
    section: dict[str, Any]
    if key == "level":
        section = {"breadth": root.get(key).allow("breadth").get("breadth").whole(1)}
    else:
        flags = ("directed", "linked")
        section = {flag: root.get(key).allow(*flags).get(flag).of(bool) for flag in flags}
    try:
        return _derived(model, parse, section)
    except InputError as error:
        error.file = root.file
        raise


def _explain_level(grammar: Grammar, game: Game, level: Level) -> Explanation:
    game.validate(level)
    # A level does not depend on how its nodes are numbered.
    parse = replace(parse_graph(grammar, whole_layout(level, game, grammar)), order=())
    steps, breadth = trace(grammar, parse), game.breadth_of(level)
    tiles = [len(each.cells) for each in lay_out(steps.graph, game, breadth)[1]]
    literal = sum(count for node, count in enumerate(tiles) if steps.is_literal(node))
    bits = sum(Code(grammar).node_bits(parse, steps)) + count_bits(breadth - 1)
    return Explanation(grammar, parse, bits, 1 - literal / (sum(tiles) or 1), game, {"breadth": breadth})


def _explain_graph(model: GraphGenerator, subject: "nx.Graph[Any]") -> Explanation:
    grammar = model.grammar
    parse, linked = parse_of(grammar, model.mission, subject)
    steps = trace(grammar, parse)
    explained = 1 - sum(map(steps.is_literal, range(len(subject)))) / len(subject)
    section = {"directed": subject.is_directed(), "linked": linked}
    return Explanation(grammar, parse, sum(Code(grammar).node_bits(parse, steps)), explained, None, section)


def _derived(model: Model, parse: Parse, section: dict[str, Any]) -> Subject:
    graph = replay_parse(model.grammar, parse)
    if isinstance(model, StripGenerator):
        return of_game(lay_out(graph, model.game, section["breadth"])[0], model.game)
    graph = unlinked(graph) if section["linked"] else graph
    result = as_networkx(graph)
    if not graph.edges and not section["directed"]:
        result = result.to_undirected()
    return nx.relabel_nodes(result, dict(enumerate(parse.names)))
