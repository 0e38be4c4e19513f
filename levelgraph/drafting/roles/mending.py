"""Finding the ladders, ledges and bricks that nothing names: those without which the maps are not won."""

from levelgraph.drafting.roles.jumps import HIGHEST, MODEST, WIDEST, fit_jump, player_of
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.survey import DOWN, LEFT, RIGHT, UP, Piece, Survey, by_layer, feet_of, share
from levelgraph.model.arrays import Bools

_MOST_TRIES = 4
_MOST_SIGNS = 8


def unknown_blocks(reading: Reading, is_stated: bool) -> list[Piece]:
    """The solid tiles that are signs and not art, and that have no name: each may stand for anything."""
    solid = [piece for piece in reading.cast.get("solid", ()) if not piece.thing and not piece.names]
    if is_stated:
        return [piece for piece in solid if reading.senses[piece].origin == "layer"]
    return solid if reading.survey.is_plain or len(solid) <= _MOST_SIGNS else []


def find_climbing(reading: Reading, unknown: list[Piece]) -> bool:
    """Try the game as one of ladders, ropes and digging, with no jump. Keep that reading if it holds."""
    survey, walker = reading.survey, player_of(reading.stated, 0, 0)
    if walker.jump_height or not reading.cast.get("goal"):
        return False
    ladders = [piece for piece in unknown if survey.is_upright(piece)]
    if not ladders:
        return False
    tried = reading.supposing("climbable", ladders, "it runs upright")
    solid, borne = survey.covered(tried.cast["solid"]), survey.covered(reading.actors())
    rest = sorted(set(unknown) & set(tried.cast["solid"]), key=lambda piece: (-len(piece.cells), piece.tile))
    loads = [share(borne[survey.beside[UP, piece.cells]]) for piece in rest]
    ropes = [
        piece
        for piece, load in list(zip(rest, loads, strict=True))[1:_MOST_TRIES]
        if load < loads[0] / 2 and share(~solid[survey.beside[DOWN, piece.cells]]) >= 0.6
    ]
    choices = [tried, tried.supposing("breakable", rest[:1], "the maps are won by digging it")]
    for choice in choices:
        for piece in ropes:
            _keep_if_better(choice, "climbable", [piece], "it runs upright, or hangs level", (0, 0))
    tried = max(choices, key=lambda choice: choice.trial().wins(walker))
    trial = tried.trial()
    wins, most = trial.wins(walker), trial.wins(player_of(reading.stated, HIGHEST, WIDEST))
    if wins < len(trial.places) / 2 or wins < 2 * most / 3:
        return False
    # Without more to go on, a way round by ladders does not show that the player cannot jump.
    if len(trial.places) < 3 and not tried.cast.get("breakable"):
        return False
    reading.adopt(tried)
    return True


def find_passages(reading: Reading, unknown: list[Piece]) -> None:
    """Take upright runs for ladders, and stairs and thin ledges for one-way, if the player needs them."""
    survey, solid = reading.survey, reading.survey.covered(reading.cast.get("solid", ()))
    main = max(unknown, key=lambda piece: len(piece.cells), default=None)
    if reading.cast.get("void"):
        stairs = [piece for piece in (*unknown, *reading.markers) if _is_slanted(survey, piece)]
        if stairs:
            reading.adopt(reading.supposing("one-way", stairs, "it runs aslant, as stairs do"))
        unknown = [piece for piece in unknown if piece not in stairs]
    ladders = [piece for piece in unknown if piece is not main and survey.is_upright(piece)]
    _keep_if_better(reading, "climbable", ladders, "it runs upright, and is needed to win", MODEST)
    ledges = [piece for piece in unknown if piece is not main and _is_thin(survey, piece, solid) >= 0.8]
    _keep_if_better(reading, "one-way", ledges, "it is thin, and must be jumped through", MODEST)


def find_footing(reading: Reading) -> None:
    """Add a layer of props to the ground, if things stand on it and a lesser jump then wins."""
    survey, feet = reading.survey, feet_of(reading.actors())
    senses = reading.senses
    cast = {piece for pieces in reading.cast.values() for piece in pieces}
    spare = by_layer(p for p in survey.tiles if p not in cast and senses[p].kind in ("", "plant", "bridge"))
    tries = 0
    for pieces in spare.values():
        cells = survey.covered(pieces)
        borne = cells[survey.beside[DOWN, feet]].sum()
        if borne >= max(2, 2 * cells[feet].sum()) and tries < _MOST_TRIES:
            tries += 1
            tried = reading.supposing("solid", pieces, "things stand on it")
            if (
                fit_jump(tried.trial(), reading.stated).worth
                > fit_jump(reading.trial(), reading.stated).worth
            ):
                reading.adopt(tried)


def _keep_if_better(
    reading: Reading, role: str, pieces: list[Piece], reason: str, jump: tuple[int, int]
) -> None:
    if not pieces:
        return
    tried, player = reading.supposing(role, pieces, reason), player_of(reading.stated, *jump)
    new, old = tried.trial(), reading.trial()
    # A map of many rooms is seldom won by one change, but more of it is reached.
    goes_further = bool(reading.cast.get("void")) and new.reached(player) > old.reached(player)
    if new.wins(player) > old.wins(player) or goes_further:
        reading.adopt(tried)


def _is_slanted(survey: Survey, piece: Piece) -> bool:
    cells, sides = survey.covered([piece]), survey.beside[:, piece.cells]
    corners = survey.beside[[LEFT, RIGHT]][:, sides[[UP, DOWN]]]
    return share(cells[corners].sum((0, 1)) > 0) >= 0.6 and share(cells[sides].sum(0) > 0) <= 0.5


def _is_thin(survey: Survey, piece: Piece, solid: Bools) -> float:
    """The share of its cells that have room above and below."""
    above, below = survey.beside[:2, piece.cells]
    return share(~solid[above] & ~solid[below] & (below != survey.outside))
