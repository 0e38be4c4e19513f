"""Levels from an n-gram: weighted walks, connections, genetic operators and linking."""
