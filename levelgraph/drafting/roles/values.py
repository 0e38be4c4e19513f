"""What a user states of a game's roles, and what is guessed from its maps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from levelgraph.model.roles import Pairing, Roles, Selector, View


@dataclass(frozen=True)
class StatedRoles:
    """What is None is guessed."""

    view: View | None = None
    jump_height: int | None = None
    jump_distance: int | None = None
    player_height: int | None = None
    need: Literal["any", "all"] | None = None
    selectors: Mapping[str, tuple[Selector, ...]] = field(default_factory=dict)
    """If these hold any terrain role, only enemies and collectibles are added to them."""
    pairing: tuple[Pairing, ...] | None = None
    key_opens: Literal["one", "all"] | None = None


@dataclass(frozen=True)
class GuessedRoles:
    roles: Roles
    reasons: Mapping[str, str] = field(default_factory=dict)
    """A few words for each guessed role, and for each guessed setting, such as `view`."""
    doubts: tuple[str, ...] = ()
    """Sentences on what is unsure, each with what to correct."""
    is_strip: bool = False
    """Whether these are text or CSV levels with no start or goal, which run one way."""
