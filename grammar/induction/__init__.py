"""SubdueGL: from example graphs to a grammar.

Every stage only groups the examples' nodes into a hierarchy of named parts (`hierarchy`). The
productions, their connection instructions and their counts are read off it at the end
(`extraction`), so each example has a derivation whatever the stages chose.
"""
