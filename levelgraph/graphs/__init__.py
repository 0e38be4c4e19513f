"""The graphs of levels: of platforms, of places, and of priors."""
