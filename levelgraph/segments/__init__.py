"""Square segments of platformers: cutting them from levels, blending their games, and playing them."""

from levelgraph.segments.blending import Blend, blend
from levelgraph.segments.cutting import cut_segments
from levelgraph.segments.playing import agent_names, play_segments

__all__ = ["Blend", "agent_names", "blend", "cut_segments", "play_segments"]
