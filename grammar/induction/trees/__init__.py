"""Induction on ordered trees. Every step is priced by the grammar and the derivations that result."""
