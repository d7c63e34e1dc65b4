"""`solve`: puts formulas to engines, by the best route, and asks for proofs."""
