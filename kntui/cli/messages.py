"""Messages to the user, which go to standard error."""

import sys
from contextlib import suppress

from kntui.errors import printable


def tell(message: str) -> None:
    with suppress(OSError):  # The terminal may have been closed.
        print(printable(message).rstrip(), file=sys.stderr, flush=True)
