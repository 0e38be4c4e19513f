"""Values only: maps, roles and places. Nothing here reads, plays or draws."""
