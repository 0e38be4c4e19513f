"""A live page in which a designer checks a game, generates maps, edits them and keeps them."""
