"""Making an unsolvable instance small. shrink.py is the way in."""
