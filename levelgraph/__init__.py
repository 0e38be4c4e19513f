"""Tile levels, the games they belong to, and the graphs made from them."""

import lazy_loader

from levelgraph.base.hooks import provide as _provide

# The stub beside this file lists the public names. Loading them on first use keeps start-up quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = "0.1.0"

_provide("levelgraph.drawing.notebook", "level_png", "levels_html", "prior_graph_svg")
_provide("levelgraph.drawing.graphs", "graph_svg")
_provide("levelgraph.drawing.priors", "priors_svg")
_provide("levelgraph.sources.strips", "strips_of")
