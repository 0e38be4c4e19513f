"""The graph grammar of maps: from level graphs to a grammar, and from a derived graph to a layout."""
