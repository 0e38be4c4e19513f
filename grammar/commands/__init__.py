"""The commands that work on any labelled graph."""
