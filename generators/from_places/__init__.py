"""The grammar of places: an NLC grammar of maps' level graphs, and the building of what it derives.

A game's roles first turn each map into a place, with terrain, a start, goals and other objects.

Learning:

1. `plans.trees` reads each level graph as a tree that grows from the start. An edge outside the tree becomes
   a `loop` terminal from the top. From the side it is dropped, as nearly any two near platforms have one.
2. `plans.induction` clusters sizes and distances into coarse labels, and learns the grammar with
   `grammar.induction.trees`. Beside the labels it keeps each input's areas with their exact cells.
3. `learning` takes the art apart for the painter. Layers that serve one purpose are taken as one. Tiles that
   are bound together and stand free become props, and so do a goal with its flag, a row of coins, and a
   walker with its line. The rest is cut into regions.

Generating:

1. An input is drawn as the home, which gives the map its size, its outer walls, its backdrop and its tiles.
2. `plans.deriving` rewrites the start symbol, and lays a piece for each terminal as it comes. A piece is an
   input's area with all that it owns. `given` lays out a designer's plan instead.
3. `building` fills the gaps, has `painter.tiling` choose each cell's tiles, and puts the pieces' props back.
4. `assembling` rebuilds collision rectangles and other objects that are terrain, and `pairing` gives each key
   its locks. LDtk's auto-layers are drawn from the project's rules.
5. `building.checking` reads the map back. One that is not what its plan says, or is not won, is dropped.

`painter.joining` and `painter.filling` join regions along minimum cuts, as in graph-cut texture synthesis.
They serve `infill`, `remix` and `dress`, and make whole maps for a file of version 1, which has no graph
grammar.
"""
