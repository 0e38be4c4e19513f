"""The commands that learn models and make levels. They import the library only when they run."""
