"""LDtk projects, read into maps and written from them."""

from levelgraph.formats.ldtk.joining import unified
from levelgraph.formats.ldtk.paths import relocated
from levelgraph.formats.ldtk.reading import read
from levelgraph.formats.ldtk.writing import files

__all__ = ["files", "read", "relocated", "unified"]
