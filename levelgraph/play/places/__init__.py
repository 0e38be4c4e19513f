"""Playing places, from a start to a goal."""
