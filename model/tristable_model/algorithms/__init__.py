"""Polynomial-time algorithms: the greedy ones of the paper, and better ones."""
