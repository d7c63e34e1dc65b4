"""The conditions that users write about `p` and `m`, and the circuit that they become."""
