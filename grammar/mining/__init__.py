"""SUBDUE: finding the substructures that compress a graph best."""
