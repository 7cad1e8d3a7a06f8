"""Cleaning the bytes that arrive from the terminal, before Textual parses them."""

import re
import time

LEGACY_MOUSE = re.compile(rb"\x1b\[M[\s\S]{3}|\x1b\[\d+;\d+;\d+M")
"""The older encodings of mouse reports, which a terminal sends after tmux is reattached."""
STRAY_ANSWER = re.compile(rb"\x1b\[\?[\d;]*c|\x1b\[>[\d;]*c|\x1b[P\]][^\x07\x1b]*(?:\x07|\x1b\\)")
PASTE_START = b"\x1b[200~"
PASTE_END = b"\x1b[201~"
PASTE_SECONDS = 1.0

KITTY_REQUEST = re.compile(r"\x1b\[>\d+u")
"""The request that turns on the kitty keyboard protocol, in which a key is sent as the number of its character."""
REPORT_BASE_KEYS = "\x1b[=4;2u"
"""The request that adds, to each key of that protocol, the character that the same key has on a US keyboard."""
KITTY_KEY = re.compile(
    rb"\x1b\[(?P<code>\d{1,7})(?::\d*(?::(?P<base>\d+))?)?(?P<rest>(?:;(?P<modifiers>\d{0,3})[\d:;]*)?u)"
)
CONTROL = 4
"""The bit for the control key, in the protocol's number for the modifiers less one."""
LATIN_ON_SAME_KEY = str.maketrans("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm")
KEYPAD = {
    "add": ("plus", "+"),
    "subtract": ("minus", "-"),
    "decimal": ("full_stop", "."),
    "divide": ("slash", "/"),
    "multiply": ("asterisk", "*"),
    "equal": ("equals_sign", "="),
    "separator": ("comma", ","),
}
"""The ordinary name and character of each keypad key, which has a separate name in the kitty keyboard protocol."""


def _plain_key(key: re.Match[bytes]) -> bytes:
    """Return a key without its other characters, which Textual cannot parse. A control key gets its Latin letter."""
    code = int(key["code"])
    has_control = (int(key["modifiers"] or 1) - 1) & CONTROL
    if has_control and code > 127:
        # A terminal need not report the base key, and the most common other layout is then assumed.
        code = int(key["base"] or LATIN_ON_SAME_KEY.get(code, code))
    return b"\x1b[%d%s" % (code, key["rest"])


class InputCleaner:
    def __init__(self) -> None:
        self._paste_deadline: float | None = None

    def cleaned(self, data: bytes) -> bytes:
        data = self._with_paste_ended(data)
        data = LEGACY_MOUSE.sub(b"", data)
        data = STRAY_ANSWER.sub(b"", data)
        return KITTY_KEY.sub(_plain_key, data)

    def _with_paste_ended(self, data: bytes) -> bytes:
        """End a paste whose end marker never arrives. Such a paste would swallow every later key."""
        last_start = data.rfind(PASTE_START)
        last_end = data.rfind(PASTE_END)
        if last_start > last_end:
            self._paste_deadline = time.monotonic() + PASTE_SECONDS
        elif last_end > last_start:
            self._paste_deadline = None
        elif self._paste_deadline and time.monotonic() > self._paste_deadline:
            self._paste_deadline = None
            return PASTE_END + data
        return data
