"""Numbers that describe levels, computed a batch at a time."""
