"""Statements whose source is this project, unless they say more. docs/proofs/ has their proofs."""
