"""Instances that come as objects: those of Python, and those of JSON as people write it."""
