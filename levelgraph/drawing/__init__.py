"""Pictures of levels and their graphs, as PNG and SVG. None needs a display or a system font."""
