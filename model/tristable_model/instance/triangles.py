"""Goes with its last use, in stability.py."""  # OLD

from tristable_model.arrays import Ints, Mask
from tristable_model.instance.base import BlockingTriples, Instance, Standing


def cyclic_blockers(  # OLD
    instance: Instance, families: Ints, stability: str, held: Ints, may_block: Mask
) -> BlockingTriples:
    return instance.blocking_triples(Standing(families, held, may_block, stability))
