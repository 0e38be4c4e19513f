"""The grammar of places: maps of any game, from regions that join at interfaces."""
