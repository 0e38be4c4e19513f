"""Turn-based, top-down dungeons: their rules and a solver."""
