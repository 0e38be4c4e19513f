"""Levels from a graph grammar: what the grammar's nodes mean as tiles, and the generator built on it."""
