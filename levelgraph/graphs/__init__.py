"""The graphs of places: their areas, and what each reaches."""
