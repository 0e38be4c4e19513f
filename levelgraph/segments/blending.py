"""One game made of several: all of their tiles, their elements, and a player from each."""

import string
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.formats.game_file import FORMAT, VERSION, parse_game
from levelgraph.model.corpus import Blend
from levelgraph.model.game import Agent, Game
from levelgraph.play.strips.crossing import agents_of


def blend(corpora: Iterable[CorpusLike]) -> Blend:
    """Join the corpora of several platformers into one, whose game has an agent for each of them.

    Tiles with the same character become one if they have the same roles, belong to the same blend elements,
    and share a name or a look. Otherwise the earlier game keeps the character, and the later one's tile gets
    one that none of the games uses. Blend elements of one name become one, in the order of first appearance.

    Each agent has its own game's moves and directions, and respects the roles of all tiles. Only one whose
    own game has ladders can climb.

    Parameters
    ----------
    corpora : list of corpora, folders or corpus names

    Returns
    -------
    Blend

    Raises
    ------
    InputError
        If there is none, or their games cannot be blended.

    Examples
    --------
    >>> [agent.name for agent in blend(["meadows", "towers"]).game.agents]
    ['mario', 'icarus']
    """
    sources = tuple(map(as_corpus, corpora))
    if not sources:
        raise InputError("there is nothing to blend", fix="Name at least one corpus.")
    games = [source.game for source in sources]
    agents = _agents(games)
    tiles, renamings = _legend(games)
    name = "+".join(dict.fromkeys(game.name for game in games))
    definition = {
        "format": FORMAT,
        "version": VERSION,
        "name": name,
        "background": games[0].background,
        "tiles": {char: dict(game.definition["tiles"][own]) for char, (game, own) in tiles.items()},
        "agents": list(map(_agent_table, agents)),
        "search": {"elements": _elements(games, renamings)},
    }
    levels = tuple(
        replace(level, rows=tuple(row.translate(renaming) for row in level.rows))
        for source, renaming in zip(sources, renamings, strict=True)
        for level in source
    )
    legends = tuple("".join(renaming.values()) for renaming in renamings)
    return Blend(levels, parse_game(Field(definition, name)), sources, legends)


def _legend(games: Sequence[Game]) -> tuple[dict[str, tuple[Game, str]], list[dict[int, str]]]:
    """Each blended tile's game and character there, and for each game a table for `str.translate`."""
    used = {char for game in games for char in game.tiles}
    letters = chain(string.ascii_letters, string.digits, map(chr, count(128)))
    spare = (char for char in letters if char.isalnum() and char not in used)
    background = games[0].background
    tiles, renamings = {background: (games[0], background)}, []
    for game in games:
        renaming = {}
        for char in game.tiles:
            twins = (new for new, (other, own) in tiles.items() if own == char and _alike(char, game, other))
            new = background if char == game.background else next(twins, None)
            if new is None:
                new = next(spare) if char in tiles else char
                tiles[new] = game, char
            renaming[ord(char)] = new
        renamings.append(renaming)
    return tiles, renamings


def _alike(char: str, one: Game, other: Game) -> bool:
    """Whether a character means the same in two games: in play, as an element, and by name or picture."""

    def elements(game: Game) -> set[str]:
        return {name for name, parts in game.search.blend_elements.items() if char in "".join(parts)}

    first, second = one.tiles[char], other.tiles[char]
    same_thing = first.name == second.name or first.look == second.look != ""
    return same_thing and first.roles == second.roles and elements(one) == elements(other)


def _elements(games: Sequence[Game], renamings: Sequence[dict[int, str]]) -> dict[str, list[str]]:
    merged: dict[str, list[str]] = {}
    for game, renaming in zip(games, renamings, strict=True):
        for name, parts in game.search.blend_elements.items():
            # Elements that are built of different numbers of parts cannot be matched part by part.
            key = name if len(merged.get(name, parts)) == len(parts) else f"{game.name} {name}"
            pairs = zip(merged.get(key, [""] * len(parts)), parts, strict=True)
            merged[key] = ["".join(dict.fromkeys(known + part.translate(renaming))) for known, part in pairs]
    return merged


def _agents(games: Sequence[Game]) -> list[Agent]:
    named: dict[str, Agent] = {}
    for agent in dict.fromkeys(agent for game in games for agent in agents_of(game)):
        names = chain([agent.name], (f"{agent.name} {number}" for number in count(2)))
        name = next(name for name in names if name not in named)
        named[name] = replace(agent, name=name)
    return list(named.values())


def _agent_table(agent: Agent) -> dict[str, Any]:
    return {
        "name": agent.name,
        "directions": list(agent.directions),
        "wraps": agent.wraps,
        "climbs": agent.climbs,
        "jumps": [list(map(list, arc)) for arc in agent.movement.jumps],
        "falls": list(map(list, agent.movement.falls)),
    }
