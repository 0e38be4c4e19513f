"""Everything that makes levels."""

import lazy_loader

from levelgraph.base.hooks import provide as _provide

# The stub beside this file lists the public names. Loading them on first use keeps start-up quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_provide("generators.report.posters", "notebook_poster")
_provide("generators.from_graphs.drawing", "labelled_graph_svg")
