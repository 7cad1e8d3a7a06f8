"""The only exception class that the engine defines."""


class RunError(RuntimeError):
    """A run with valid input failed because of the machine, the disk or the cluster."""
