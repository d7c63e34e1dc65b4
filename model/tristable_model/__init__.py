"""Instances, stability, constructions, algorithms and files: the part that trusts no solver."""
