"""Keys arrive as keys on any layout, and nothing else does, however the link splits the bytes."""

import pytest
from textual._xterm_parser import XTermParser
from textual.events import CursorPosition, Key, Paste

from kntui.terminal.keyboard import InputCutter

parse = pytest.importorskip("kntui.terminal.driver", exc_type=ImportError).parse

NOT_KEYS = [
    b"\x1b[30;4R",
    b"\x1b[<35;10;5M",
    b"\x1b[<35;-1;5M",
    b"\x1b[M q1",
    b"\x1b[32;10;5M",
    b"\x1b[?64;1;2;6;9;15;16;17;18;21;22;28;29;52c",
    b"\x1b[?2026;2$y",
    b"\x1b[?1u",
    b"\x1b[113~",
    b"\x1b[27;5;113~",
    b"\x1b[113;1:3u",
    b"\x1b[99999999999999999999u",
    b"\x1b]11;rgb:1111/2222/3333\x07",
    b"\x1b]52;c;q1234567890123456789012345678901234567890\x1b\\",
    b"\x1bP>|kitty(0.40)\x1b\\",
    b"\x1b_Gi=1;OK\x1b\\",
    b"\x1b^q1\x1b\\",
]


def events(*reads, pause=0.15, answer_is_due=False):
    """Return the events that the reads give, with a pause after each."""
    cutter, parser = InputCutter(), XTermParser()
    pieces = []
    for number, data in enumerate(reads):
        pieces += cutter.pieces(data, number * pause, answer_is_due)
        pieces += cutter.pieces(b"", (number + 1) * pause, answer_is_due)
    return [event for piece in pieces for event in parse(piece, parser)]


def keys(*reads, **options):
    return [event.key for event in events(*reads, **options) if isinstance(event, Key)]


@pytest.mark.parametrize("sequence", [*NOT_KEYS, b"\x1bO2z"])
def test_a_sequence_that_is_no_key_gives_none_wherever_it_is_split(sequence):
    for cut in range(1, len(sequence) + 1):
        assert keys(b"a" + sequence[:cut], sequence[cut:] + b"b", answer_is_due=True) == ["a", "b"]
    assert keys(*(bytes([byte]) for byte in sequence + b"b"), answer_is_due=True) == ["b"]


@pytest.mark.parametrize("sequence", NOT_KEYS)
def test_a_long_stall_lets_through_no_more_than_an_escape_key(sequence):
    for cut in range(1, len(sequence)):
        assert keys(sequence[:cut], sequence[cut:] + b"b", pause=9) == ["escape"] * (cut == 1) + ["b"]


@pytest.mark.parametrize(("start", "end"), [(b"\x1b[", b"u"), (b"\x1b]", b"\x07"), (b"\x1bP", b"\x1b\\")])
def test_a_sequence_may_have_any_length(start, end):
    assert keys(start, *[b"1;" * 30_000] * 5, end + b"b") == ["b"]


def test_a_split_answer_still_arrives():
    (answer,) = events(b"\x1b[30;", b"4R")
    assert (type(answer), answer.x) == (CursorPosition, 3)


def test_the_escape_key_is_prompt_and_leaves_the_next_key_alone():
    assert keys(b"\x1b", pause=0.11) == ["escape"]
    assert keys(b"\x1b", b"\x1b[2;5R", pause=0.01, answer_is_due=True) == ["escape"]
    assert keys(b"\x1b", b"[", b"\x1b", b"]]") == ["escape", "left_square_bracket", "escape", *keys(b"]]")]


@pytest.mark.parametrize("begun", [b"\x1b[", b"\x1b[1;", b"\x1b]", b"\x1bPabc", b"\x1b[200~abc"])
def test_a_sequence_that_never_ends_does_not_hold_the_keyboard(begun):
    assert keys(begun, b"q", pause=2.1) == ["q"]


def test_a_slow_paste_stays_one_text_with_no_keys():
    (paste,) = events(b"\x1b[20", b"0~q\xce", *[b"\xbaq\x1b[A\xce"] * 20, b"\xba\x1b", b"[201~")
    assert (type(paste), paste.text) == (Paste, "qκ" * 21)


@pytest.mark.parametrize(
    ("sent", "names"),
    [
        pytest.param("1089;5u", ["ctrl+c"], id="Cyrillic ctrl+c without its base key"),
        pytest.param("1089::99;5u", ["ctrl+c"], id="Cyrillic ctrl+c"),
        pytest.param("968::99;133u", ["ctrl+c"], id="Greek ctrl+c with num lock"),
        pytest.param("106::99;5u", ["ctrl+j"], id="Dvorak ctrl+j"),
        pytest.param("1089::99;;1089u", ["с"], id="a Cyrillic letter"),
        pytest.param("116:84;2;84u", ["T"], id="shift+t"),
        pytest.param("116;130u", ["T"], id="shift+t with num lock"),
        pytest.param("47:63;130u", ["question_mark"], id="? with num lock"),
        pytest.param("46:62;66u", ["greater_than_sign"], id="> with caps lock"),
        pytest.param("32;;32454:32990:21608:26399:27169u", list("细胞周期模"), id="an input method"),
        ("27u", ["escape"]),
        ("9;130u", ["shift+tab"]),
        ("1;129A", ["up"]),
        ("6~", ["pagedown"]),
        ("Z", ["shift+tab"]),
        ("[A", ["f1"]),
    ],
)
def test_a_key_has_its_ordinary_name(sent, names):
    assert keys(f"a\x1b[{sent}b".encode()) == ["a", *names, "b"]
