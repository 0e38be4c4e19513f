"""A grammar of places as JSON that a person can read and edit. Beside `format` and `version`, it has:

- `start` and `rules`, which are the graph grammar, as `grammar.read_grammar` describes.
- `plans`, which says what its labels stand for. `sizes` and `far` are where the clusters part, and `flips`
  lists the mirrorings. Each of the `examples` is an input, with its `cells`, its `props` and its `areas`. An
  area has a `label`, a `parent`, the `way` and the `port` by which it is entered, and runs of cells as
  `X,Y+LENGTH`.
- `painter`, which lists the frames (`map`), props, regions and legs of routes, each with a `name` and a
  `weight`. Frames and props have an `id`. Version 1 has these as its `rules`, and no `plans`.
- In a frame, `fixtures` are the objects that span the map or lie outside it, and `anchors` say where the
  points in its fields lay.
- In a region, `cells` are rows of stacks with a rim, `nodes` has a letter for each foothold's node, and
  `reach` has pairs of those letters. `~` is the outside of a map.
- In a prop, `tiles` are written `PART@X,Y` from its foot, and `objects` are its objects. `footing` is the
  terrain around it, and `needs` has an `x` where that must hold.
- `stacks` gives the parts in a cell. A stack is named by its terrain's letter in a sketch, and a number.
- `parts` count from 1. Each is a layer's number, a tile, its roles and its material. A cell of one of the
  `shapes`, which are the objects that are terrain, adds that shape and its offset.
- `layers` and `editor` hold the layers, and the tilesets or definitions. `native` is the editor's own JSON,
  as text.
- `neighbours` lists the parts of props that were seen beside (`A|B`) or above (`A/B`) others.
- `manners` has the least jump that wins the inputs, and how alike they are. `boldness` says how dear copying
  is, and `game` is the game's definition.
"""
