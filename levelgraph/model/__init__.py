"""Values only: levels, maps, games and corpora. Nothing here reads, plays or draws."""
