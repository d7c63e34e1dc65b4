"""The ledger of a run, for people and for programs."""
