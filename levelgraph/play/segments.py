"""The playability of VAE-MAP-Elites (Sarkar and Cooper, 2021), for a batch of segments."""

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch, as_rows
from levelgraph.model.game import Game
from levelgraph.play.strips.bit_rows import WIDEST
from levelgraph.play.strips.crossing import agent_flags, agents_of, progress


def agent_names(game: Game) -> tuple[str, ...]:
    """Whose scores the columns of `play_segments` are.

    Parameters
    ----------
    game : Game

    Returns
    -------
    tuple of str

    Raises
    ------
    InputError
        If the game has no agent.

    Examples
    --------
    >>> from levelgraph import load_game
    >>> agent_names(load_game("mario"))
    ('mario',)
    """
    return tuple(agent.name for agent in agents_of(game))


def play_segments(batch: LevelBatch) -> Floats:
    """How far each agent gets in its best direction.

    The time is linear in the tiles, and other threads can run meanwhile.

    Parameters
    ----------
    batch : LevelBatch
        Such as `cut_segments` gives. A segment may be up to 62 columns wide.

    Returns
    -------
    numpy.ndarray
        Indexed [segment, agent]: 1 if the agent gets across, else less.

    Raises
    ------
    InputError
        If the game has no agent, or a segment is too wide.

    Notes
    -----
    The agent must cross from one edge to the opposite one, with no padding. Going sideways, play starts at
    any place to stand in the first column that has one. Going up or down, it starts at any place to stand.
    Either way, that place is within one jump of the edge, and not behind a wall or ceiling with no opening.
    With no such place the score is 0. The sides wrap only on the way up or down.

    Touching the far edge scores 1. Otherwise the score is the distance gained, as a share of the distance
    between the edges. On the way down, only places to stand count, and one must be within a jump of the
    bottom, so that a fall into a pit is no success.

    The agents of VAE-MAP-Elites (Sarkar and Cooper, 2021) differ: they must go between two particular tiles
    on the edges and, in Castlevania and Ninja Gaiden, avoid enemies.

    Examples
    --------
    >>> from levelgraph import Level, load_game
    >>> rooms = [Level(["-----", "-----", "XXXXX"]), Level(["---X-", "---X-", "XXXXX"])]
    >>> play_segments(LevelBatch.of(rooms, load_game("mario"))).tolist()
    [[1.0], [0.5]]
    """
    game = batch.game
    agents, legend = agents_of(game), list(map(ord, game.tiles))
    scores = np.zeros((len(batch), len(agents)))
    for alike, tiles in batch.by_length():
        rows = np.ascontiguousarray(as_rows(tiles, game))
        if rows.shape[2] > WIDEST:
            fix = f"Cut segments of at most {WIDEST} columns, or use `check`."
            raise InputError(f"a segment is {rows.shape[2]} columns wide", fix=fix)
        for column, agent in enumerate(agents):
            flags, best = agent_flags(game, agent)[legend].take(rows), np.zeros(len(rows))
            for direction in agent.directions:
                progress(flags, agent, direction, best)
            scores[alike, column] = best
    return scores
