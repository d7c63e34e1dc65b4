"""The instances and reductions of the paper, and the repaired embedding."""
