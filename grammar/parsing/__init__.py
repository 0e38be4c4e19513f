"""Finding a cheap derivation of any graph, and storing it."""
