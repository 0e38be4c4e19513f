"""Joining regions on a canvas where their interfaces agree. The hot loops are compiled."""
