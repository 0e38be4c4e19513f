"""A grammar of places as JSON that a person can read and edit. docs/formats.md describes it."""
