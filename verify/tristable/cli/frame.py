from tristable.cli.exits import Exit as Exit  # noqa  # SHIM
from tristable.cli.command import Output as Output  # noqa  # SHIM
