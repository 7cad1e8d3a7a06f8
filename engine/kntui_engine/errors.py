"""The engine's one error."""


class RunError(RuntimeError):
    """The input was fine, but the machine, the disk or the cluster let it down."""
