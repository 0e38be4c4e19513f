"""From a layout to a map: its art, its things, and the check that it is what its plan says."""
