"""Formulas, solver engines, and deciding with them."""
