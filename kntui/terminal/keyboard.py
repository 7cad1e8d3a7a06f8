"""Cutting the bytes from the terminal into text, whole escape sequences and pastes, before Textual parses them.

Textual replays a sequence as keys if it is long, late or unknown, so it must only ever see whole sequences.
"""

import codecs
import re
import sys
from collections.abc import Iterator

from textual.events import Key, Paste

ESCAPE = b"\x1b"
PIECE = re.compile(
    rb"""(?P<text> [^\x1b]+ )
    | \x1b\[\d\d?\$                                          # rxvt ends some keys with a dollar sign.
    | (?P<begun> \x1b (?: \[M.{0,2} | \[\[ | [\[O][ -?]*+ | []PX^_][^\x03\x07\x18\x1a\x1b]*+\x1b? )? \Z )
    | \x1b\[M...                                             # This is the oldest form of a mouse report.
    | \x1b\[\[[A-E]                                          # These are the Linux console's function keys.
    | \x1b[\[O] [ -?]* [@-~]?                                # CSI and SS3 have parameters and a final byte.
    | \x1b[]PX^_] [^\x03\x07\x18\x1a\x1b]* (?:\x07|\x1b\\)?  # OSC, DCS, SOS, PM and APC hold a string.
    | \x1b[^\x03\x1b]?                                       # This is a key with alt, or the escape key.
    """,
    re.VERBOSE | re.DOTALL,
)
REST_OF_A_SEQUENCE = re.compile(rb"\[[0-?A-Z]|O[A-DFHMP-S]|\]\d|P[!-?]|_G|[]PX^_][^\x07\x1b]*(?:\x07|\x1b\\)")
"""What follows the escape byte in a sequence. A person does not type two such bytes in the same instant."""
CURSOR_REPORT = re.compile(rb"\x1b\[\d+;\d+R")
PASTE_START = b"\x1b[200~"
PASTE_END = b"\x1b[201~"
LONGEST_SEQUENCE = 2**16

ESCAPE_SECONDS = 0.1
"""The silence after which an escape byte is the escape key."""
ESCAPE_SECONDS_BEFORE_AN_ANSWER = 0.25
"""The same while the terminal owes an answer. A real key rarely waits so long, since the answer ends the doubt."""
PATIENCE_SECONDS = 2.0
"""The silence after which a paste has ended, and after which a single byte is a key and not part of a sequence."""

KITTY_REQUEST = re.compile(r"\x1b\[>\d+u")
"""The request that turns on the kitty keyboard protocol, in which a key is sent as the number of its character."""
REPORT_BASE_KEYS = "\x1b[=4;2u"
"""The request that adds, to each key of that protocol, the character that the same key has on a US keyboard."""
KITTY_KEY = re.compile(
    rb"\x1b\[(?P<code>\d{1,7})(?::(?P<shifted>\d{0,7})(?::(?P<base>\d{0,7}))?)?"
    rb"(?:;(?P<modifiers>\d{0,3})(?::(?P<event>\d))?(?:;(?P<text>\d{0,7}(?::\d{1,7})*))?)?u"
)
SHIFT, ALT, CONTROL, CAPS_LOCK, NUM_LOCK = 1, 2, 4, 64, 128
"""The bits in the protocol's number for the modifiers, less one."""
RELEASE = b"3"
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


def _characters(numbers: bytes) -> str:
    """Return the printable characters among the code points, which are separated by colons."""
    codes = [int(number) for number in numbers.split(b":") if number]
    return "".join(chr(code) for code in codes if code <= sys.maxunicode and chr(code).isprintable())


def _plain_key(key: re.Match[bytes]) -> str:
    """Return the text that a key of the kitty protocol types, or else the key's shortest sequence."""
    if key["event"] == RELEASE:
        return ""
    modifiers = max(int(key["modifiers"] or 1) - 1, 0)
    held = modifiers & ~(CAPS_LOCK | NUM_LOCK)
    if key["text"] and not held & ~(SHIFT | ALT):
        return _characters(key["text"])
    if held in (0, SHIFT) and (character := _characters(key["code"])):
        if held:
            character = _characters(key["shifted"] or b"") or character.upper()
        return character.swapcase() if modifiers & CAPS_LOCK else character
    code = int(key["code"])
    if held & CONTROL and code > 127:
        # A terminal need not report the base key, and the most common other layout is then assumed.
        code = int(key["base"] or LATIN_ON_SAME_KEY.get(code, code))
    return f"\x1b[{code};{held + 1}u" if held else f"\x1b[{code}u"


class InputCutter:
    """The bytes that wait for the rest of their sequence, character or paste."""

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")(errors="ignore").decode
        self._begun = b""
        self._pasted: list[str] | None = None
        self._follows_escape_key = False
        self._last_heard = 0.0

    def pieces(self, data: bytes, now: float, answer_is_due: bool = False) -> Iterator[str | Key | Paste]:
        """Yield each finished event, stretch of text and whole sequence. Call this with no data too, as time passes."""
        silence = now - self._last_heard
        if silence > PATIENCE_SECONDS:
            yield from self._end_paste()
            if len(data) == 1:
                self._begun = b""
        if not data:
            longest = ESCAPE_SECONDS_BEFORE_AN_ANSWER if answer_is_due else ESCAPE_SECONDS
            if self._begun == ESCAPE and self._pasted is None and silence > longest:
                self._begun, self._follows_escape_key = b"", True
                yield Key("escape", "\x1b")
            return
        # What seemed to be the escape key may have been the first byte of a sequence that the link held up.
        if self._follows_escape_key and REST_OF_A_SEQUENCE.match(data):
            self._begun = ESCAPE
        data, self._begun, self._follows_escape_key = self._begun + data, b"", False
        for piece in PIECE.finditer(data):
            # Answers keep coming, and must not prolong a paste whose end has been lost.
            if not CURSOR_REPORT.fullmatch(piece[0]):
                self._last_heard = now
            yield from self._meaning(piece)

    def _meaning(self, piece: re.Match[bytes]) -> Iterator[str | Key | Paste]:
        if begun := piece["begun"]:
            # Of an endless sequence, only enough is kept to find its end.
            self._begun = begun if len(begun) < LONGEST_SEQUENCE else begun[:2] + b"?" + begun[-1:]
        elif piece[0] == PASTE_END:
            yield from self._end_paste()
        elif self._pasted is not None and not CURSOR_REPORT.fullmatch(piece[0]):
            self._pasted.append(self._decode(piece["text"] or b""))
        elif piece[0] == PASTE_START:
            self._pasted = []
        elif piece[0] == ESCAPE:
            yield Key("escape", "\x1b")
        elif key := KITTY_KEY.fullmatch(piece[0]):
            yield _plain_key(key)
        else:
            yield self._decode(piece[0]) if piece["text"] else piece[0].decode("latin-1")

    def _end_paste(self) -> Iterator[Paste]:
        pasted, self._pasted = self._pasted, None
        if pasted:
            yield Paste("".join(pasted).replace("\0", ""))
