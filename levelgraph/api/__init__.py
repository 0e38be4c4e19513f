"""The public functions, which turn paths, names, lists and arrays into values."""
