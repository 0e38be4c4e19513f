"""Deriving part of a given map again."""
