"""MAP-Elites: one loop, and the emitters that feed it."""
