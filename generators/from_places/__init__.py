"""The grammar of places: maps of any game, from regions that join at interfaces.

A game's roles first turn each map into a place, with terrain, a start, goals and other objects. Then
`learning` takes the places apart. Layers that serve one purpose are taken as one, whatever each map calls
them. Tiles that are bound together and stand free become props, and so do a goal with its flag, a row of
coins, a walker with the marks at which it turns, and objects that name one another. Art that the terrain
depends on stays in the regions. Mining serves to keep props whole, and need not shorten the description.

A weight says how often a frame is that of a new map, how often a leg is taken from its zone of the map, how
much a region is preferred among those that fit, or how often a prop is chosen among those of its kind.

`deriving` makes a map in these steps, with `joining` for the regions:

1. A frame is drawn, and only the inputs that share its tiles lend regions. A room with no goal gets its
   doorways where its frame has them.
2. Legs are derived from the start's zone, and regions are docked along them wherever the player can go on.
   The player has the least jump distance that wins the corpus, so new maps ask for no wider jump than it.
3. Byways and then the rest are filled. An interface need not match exactly: each region is joined along a
   minimum cut, where tiles and terrain differ least from what the corpus has.
4. Parts are derived again where a join shows, a foothold is out of reach, the route is too straight, or too
   much came from one input. Last, single cells get other art of the same terrain.
5. The start, the goal, a key before each lock, and whatever nine in ten inputs have are placed. A region's
   props come with it where their footing holds, and more are added up to the inputs' numbers. References
   point into the new map.
6. `assembling` rebuilds collision rectangles, ladders and other objects that are terrain from their cells.
   LDtk's auto-layers are drawn from the project's rules.

A few maps are derived for each one that is kept. Those that are not won, or that lack something, are dropped.
Of the rest, the one is kept that is nearest to its inputs in route, detours, reach, hazards and clean joins,
and furthest from any one of them. The search for a map gives up after 40 derivations or 400,000 cells.
"""
