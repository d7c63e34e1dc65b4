"""The abstract `Instance`, and a sibling for each way to hold lists.

A sibling registers itself when it is imported. It builds another only through the constructors.
"""

from tristable_model.instance import cyclic_storage, triples  # noqa: F401
from tristable_model.instance.base import Instance, Unlisted, require_instance
from tristable_model.instance.scores import UNLISTED
from tristable_model.instance.valued import ValuedInstance

__all__ = ["UNLISTED", "Instance", "Unlisted", "ValuedInstance", "require_instance"]
