"""Numbers that describe levels, computed a batch at a time.

A set is a module with a tuple of `Metric`s, which `registry.SETS` lists. A metric takes a `LevelBatch`, whose
`tiles` are indexed [level, slice, lane], and returns a number for each level. What several metrics need, such
as the player's paths, is marked `@shared` and worked out once for a batch.
"""
