"""Laying out a plan that a designer has drawn."""
