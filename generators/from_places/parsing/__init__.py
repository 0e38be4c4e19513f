"""Explaining any map by a grammar of places, so that it can be derived again."""
