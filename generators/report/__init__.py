"""Pages, pictures and listings that explain a grammar and its levels."""
