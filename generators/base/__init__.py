"""What all generators share: their face, and steering, mending and varying by redrawn spans."""
