"""What a grammar file says beside its rules, to turn the graphs that they derive into levels."""

from statistics import median_high, median_low
from typing import Any, NamedTuple

from generators.from_grammar.copies import checksums, usual_copy
from generators.from_grammar.habits import airborne_share, longest_empty_run, pace_of
from generators.from_grammar.scenery import Scenery
from generators.from_grammar.terminals import NEXT, RELATIONS, Piece, Top, parse_terminal
from levelgraph.base.documents import Field
from levelgraph.base.files import PathLike
from levelgraph.formats.game_file import parse_game, stored_game
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game

_MOST_LANES = 10_000


_KEYS = {"longest_empty_run": "longest_lull"}
"""The fields that have another name in the file."""


class Setting(NamedTuple):
    game: Game
    breadth: int
    length: int
    """The median length of the corpus's levels."""
    airborne_share: float
    """The share of the corpus's enemies that have nothing under them."""
    longest_empty_run: int
    """The most slices in a row that may hold nothing but the frame."""
    longest_copy: int | None = None
    """The most slices in a row that a level may share with an input."""
    pace: dict[str, float] | None = None
    """For each kind of tile, and for some kinds of slice, how many come in a slice of the corpus."""

    def entry(self, path: PathLike | None) -> dict[str, Any]:
        known = {_KEYS.get(key, key): value for key, value in self._asdict().items() if value is not None}
        return known | {"game": stored_game(self.game, path)}


def setting_of(corpus: Corpus) -> Setting:
    game = corpus.game
    # Among rooms there are closets, which are no measure for a level.
    length = (median_high if game.has_rooms else median_low)(map(game.length_of, corpus))
    texts = [checksums(level, game) for level in corpus]
    sceneries = [Scenery(level, game) for level in corpus]
    return Setting(
        game,
        game.breadth_of(corpus.levels[0]),
        length,
        airborne_share(corpus),
        longest_empty_run(sceneries),
        usual_copy(texts),
        pace_of(sceneries, texts),
    )


def parse_setting(root: Field) -> Setting:
    """Read the `levels` section of a grammar file, and check that the rules' nodes are tiles of its game."""
    if not root.has("levels"):
        root.fail("this grammar was not learned from levels", "Name one that was induced from a corpus.")
    section = root.get("levels").allow(*(_KEYS.get(field, field) for field in Setting._fields))
    setting = Setting(
        parse_game(section.get("game")),
        section.get("breadth").whole(1, _MOST_LANES),
        section.get("length").whole(1),
        section.get("airborne_share").number(0, 1),
        section.get("longest_lull").whole(0),
        section.get("longest_copy").whole(1) if section.has("longest_copy") else None,
        {key: rate.number(0, _MOST_LANES) for key, rate in section.get("pace", {}).entries()} or None,
    )
    for _, rule in root.get("rules").entries():
        for production in rule.elements():
            for node in production.get("nodes").elements():
                if isinstance(node.value, str):
                    _check_terminal(node, setting)
            for edge in production.get("edges", []).elements():
                if edge.get("label").one_of(RELATIONS) != NEXT or edge.has("offset"):
                    edge.get("offset").elements(2)
    return setting


def _check_terminal(node: Field, setting: Setting) -> None:
    try:
        terminal = parse_terminal(node.value)
    except ValueError:
        node.fail(
            f"{node.value!r} is no piece, stretch or top",
            "Write `KIND WIDTHxHEIGHT TILES`, or `stretch LENGTH TILE@LANE`.",
        )
    if isinstance(terminal, Piece):
        tiles, lanes = terminal.tiles, len(terminal.tiles) if setting.game.vertical else terminal.height
    elif isinstance(terminal, Top):
        return
    else:
        tiles = "".join(band.tile for band in terminal.bands)
        lanes = max((max(band.first, band.last) + 1 for band in terminal.bands), default=0)
    if unknown := [tile for tile in tiles if tile not in setting.game.tiles]:
        fix = f"Use one of {' '.join(setting.game.tiles)}."
        node.fail(f"{unknown[0]!r} is not a tile of the game {setting.game.name}", fix)
    if lanes > setting.breadth:
        node.fail(f"this is {lanes} tiles across, in levels of {setting.breadth}", "Make it smaller.")
