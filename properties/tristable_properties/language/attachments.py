from tristable_properties.language.recorder import Attachment as Attachment  # noqa  # SHIM
from tristable_properties.language.recorder import attach as attach  # noqa  # SHIM
