"""Places written in the letters of a sketch."""

from levelgraph.model.maps import text_map
from levelgraph.model.places import SPOT_LETTERS, TERRAIN_LETTERS, TERRAIN_NAMES, place_of
from levelgraph.model.roles import Player, Roles, Selector

TOP, RUNNER, JUMPER = Player("top"), Player("side"), Player("side", 2, 3)
_LETTERS = dict(zip(TERRAIN_NAMES[1:], TERRAIN_LETTERS[1:], strict=True)) | SPOT_LETTERS


def sketched(text, player=JUMPER, need="any", unused=""):
    """A place and its roles. The rows are parted by blanks, and the game has no role for `unused` letters."""
    selectors = {
        role: (Selector(tiles=(letter,)),) for role, letter in _LETTERS.items() if letter not in unused
    }
    roles = Roles(player, need, selectors)
    return place_of(text_map(text.split()), roles), roles
