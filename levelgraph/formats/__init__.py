"""Reading and writing levels and graphs."""
