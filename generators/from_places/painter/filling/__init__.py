"""From a grammar of places to a new map."""
