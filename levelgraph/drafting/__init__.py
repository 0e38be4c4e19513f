"""Drafting the definition of a new game from its levels."""
