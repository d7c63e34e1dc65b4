"""Formulas, solver engines, and solving with them."""
