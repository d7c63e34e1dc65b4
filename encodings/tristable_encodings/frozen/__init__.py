"""The encodings that stored proofs speak about. They build clauses, and run nothing.

Tests pin the digests of their formulas. To change one clause, their order or a constant here, add
a new version and keep the old one.
"""
