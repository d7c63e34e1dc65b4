"""Claims, Hypothesis strategies, the runner and conjecture search."""
