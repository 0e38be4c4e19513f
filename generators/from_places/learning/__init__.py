"""From a corpus of maps to a grammar of places."""
