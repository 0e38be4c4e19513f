"""Commands on levels and their graphs.

`--help` imports every command's module, so these reach the library only through its lazy
namespace (`levelgraph.check`) or through imports inside the function.
"""
