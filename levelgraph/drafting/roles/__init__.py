"""Working out a game's roles from nothing but its maps."""

from levelgraph.drafting.roles.guessing import guess_roles
from levelgraph.drafting.roles.values import GuessedRoles, StatedRoles

__all__ = ["GuessedRoles", "StatedRoles", "guess_roles"]
