"""Messages, which go to stderr."""

import sys
from contextlib import suppress

from kntui.errors import printable


def tell(message: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        print(printable(message).rstrip(), file=sys.stderr, flush=True)
