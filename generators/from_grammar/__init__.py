"""Levels from a graph grammar: what the grammar's nodes mean as tiles, and the generator built on it.

To learn, `layout_graph` turns each level into a tree, `contexts` says what may stand in each place of it, and
`grammar.induction.trees` makes a grammar of the trees. `naming` names its rules from their structure and the
game's legend, as seen from the side: `level` is the start, `onward from ...` is the rest of a level,
`ending, N to go` holds its last objects, and `#2` tells like rules apart.

To generate, `grammar.sampling` draws a derivation of an exact length, and `surveyor` lays each node out as it
comes. The derivation is redone from the choice at fault when

- a tile leaves the level or collides, or two objects would fuse;
- a `rooted` tile has no support;
- a larger share of the enemies would hang in the air than in the corpus;
- more slices in a row hold nothing than anywhere in the corpus;
- something floats low over the edge of a gap, where a real player's jump would hit it;
- the level repeats a longer run of an input's slices than the inputs share with each other on average;
- a scene adds to a count that is ahead of the corpus's pace, or is empty where the level is far behind it;
- the level cannot be completed, or has a collectible out of reach. Unchecked levels are not played, and only
  need a platform near each collectible.

The pace counts the tiles of each kind, gaps, busy slices, and the slices that only one input has. After four
redraws a scene is let through. A grammar that cannot do without long empty runs, such jumps or such
collectibles is let off those rules. One that cannot keep to the bound on copying gets a higher one, with a
notice if it is more than a fifth higher. A corpus of one level sets no such bound.

No tile is patched. A batch's `attempts` counts the whole levels that were judged. The game's adornments are
scattered last.
"""
