"""The players of strips, places, dungeons and segments, and their verdicts."""
