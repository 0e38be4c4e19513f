"""Generators whose grammars are learned from plain graphs: any graph, dungeon missions, prior graphs."""
