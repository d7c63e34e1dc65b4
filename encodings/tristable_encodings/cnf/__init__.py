"""Clauses and counters. The frozen encodings are built from them, so they are frozen too."""
