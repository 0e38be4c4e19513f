"""Levels as text, continued token by token by an LSTM."""
