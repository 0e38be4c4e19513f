"""`python -m levelgraph`."""

from levelgraph.cli import main

main(prog_name="levelgraph")
