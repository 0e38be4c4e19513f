"""Induction on ordered trees. Every step is priced by the grammar and the derivations that result.

1. Folding makes each branch a non-terminal that is named after its context, so a chain becomes a recursion.
2. Merging joins non-terminals that have the same hard context. Only this step lets the grammar derive new
   trees. The boldness weighs the derivations' bits: at 0 only what costs nothing is merged, at 0.9 whatever
   shortens the description, and at 1 whatever shortens the grammar.
3. Mining makes rules of the substructures that right-hand sides repeat, until none pays. Productions that
   differ in one place get a variable there, `A -> a | b`.
"""
