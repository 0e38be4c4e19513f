"""Maps as level editors save them: Tiled, LDtk and CSV grids."""
