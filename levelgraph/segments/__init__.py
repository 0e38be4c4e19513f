"""Square segments of platformers: cutting them from levels, blending their games, and playing them."""

from levelgraph.model.corpus import Blend
from levelgraph.play.segments import agent_names, play_segments
from levelgraph.segments.blending import blend
from levelgraph.segments.cutting import cut_segments

__all__ = ["Blend", "agent_names", "blend", "cut_segments", "play_segments"]
