"""MAP-Elites: one loop, and the emitters that feed it."""

from levelgraph.base.hooks import provide as _provide

_provide("generators.elites.pictures", "heatmap")
