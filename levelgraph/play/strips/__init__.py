"""How a player moves through a level."""
