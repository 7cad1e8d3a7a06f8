"""The strip under the maps, which shows the whole network in one line: where sites differ, and where the window is.

Under labelled rows, whose order changes, the strip counts the rows that are out of view.
"""

from typing import NamedTuple

import numpy as np

from kntui.text.lines import Line, length
from kntui.text.look import Look
from kntui_engine.arrays import Integers, Words

BARS = "·▁▂▃▄▅▆▇"
PLAIN_BARS = ".:-=+*%#"
LEAST_SHARES = (0.0, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4)
"""The shares of differing sites above which the bars get each of their heights. One differing site gives a bar."""
FEW_IN_VIEW = 10
"""The number of differing sites in the window below which the strip offers the key that finds more."""
ROOM_FOR_ALL_WORDS = 110
BRACKETS = 2


class StripLayout(NamedTuple):
    """The parts of the strip that stay in place while the pair runs."""

    name: str
    edges: Integers
    """The first site of each bar, followed by the number of sites."""
    in_view: range
    """The bars that include sites of the window."""


def differing_before(differences: Words, sites: Integers) -> Integers:
    """Return, for each of the sites, the number of differing sites with a lower number. A site may be as high as N."""
    totals = np.concatenate([[0], np.cumsum(np.bitwise_count(differences), dtype=np.int64)])
    words = np.minimum(sites // 64, len(differences) - 1)
    lower_bits = (np.uint64(1) << (sites % 64).astype(np.uint64)) - np.uint64(1)
    counts: Integers = totals[sites // 64] + np.bitwise_count(differences[words] & lower_bits)
    return counts


def differing_within(differences: Words, window: range) -> int:
    first, last = differing_before(differences, np.array([window.start, window.stop]))
    return int(last - first)


def _note(width: int, offers_the_key: bool) -> Line:
    """Return the words after the bars. Their width does not depend on the offer, so that the bars stay in place."""
    legend: Line = [("  [ ]", "strong"), (" is in view ", "dim")]
    offer: Line = [("  d", "key"), (" goes to next ", "text")]
    if width < ROOM_FOR_ALL_WORDS:
        return offer if offers_the_key else legend
    return legend + (offer if offers_the_key else [(" " * length(offer), "dim")])


def _layout(n: int, window: range, width: int) -> StripLayout:
    name = f" Differences in all {n:,} sites " if width >= ROOM_FOR_ALL_WORDS else " Differences in all sites "
    room = width - len(name) - length(_note(width, False)) - BRACKETS
    bars = min(max(room, 1), n)
    edges = np.arange(bars + 1) * n // bars
    first, last = np.searchsorted(edges, [window[0], window[-1]], side="right") - 1
    return StripLayout(name, edges, range(first, last + 1))


def network_strip(differences: Words, n: int, window: range, look: Look, width: int) -> Line:
    """Draw one bar for each stretch of sites, with brackets round the stretches that the maps show."""
    name, edges, in_view = _layout(n, window, width)
    counts = np.diff(differing_before(differences, edges))
    glyphs = PLAIN_BARS if look.ascii else BARS
    bars = "".join(glyphs[height] for height in np.searchsorted(LEAST_SHARES, counts / np.diff(edges)))
    inside = differing_within(differences, window)
    offers_the_key = inside < FEW_IN_VIEW and counts.sum() > inside
    return [
        (name, "dim"),
        (bars[: in_view.start], "accent"),
        ("[", "strong"),
        (bars[in_view.start : in_view.stop], "accent"),
        ("]", "strong"),
        (bars[in_view.stop :], "accent"),
        *_note(width, bool(offers_the_key)),
    ]


def rows_out_of_view(differences: Words, n: int, window: range, noun: str, width: int) -> Line:
    """Say how many of the labelled rows are not shown, and how many of those differ. `noun` names one site."""
    above, up_to_the_end, total = differing_before(differences, np.array([window.start, window.stop, n])).tolist()
    hidden = above + total - up_to_the_end
    line: Line = [(f" Not shown: {n - len(window):,} of {n:,} {noun}s, ", "text")]
    if hidden:
        line.append((f"of which {hidden:,} {'differs' if hidden == 1 else 'differ'}.", "accent"))
    else:
        line.append(("of which none differs.", "text"))
    advice: list[Line] = [
        [("  ↑ ↓", "key"), (" scroll", "dim")],
        [("  ↑", "key"), (f" the differing {noun}s are gathered at the top", "dim")] if window.start else [],
    ]
    return line + next((words for words in advice[::-1] if words and length(line + words) <= width), [])


def sites_on_strip(n: int, window: range, width: int, column: int) -> range | None:
    """Return the sites of the bar in a clicked column, or None if the column is outside the bars."""
    name, edges, in_view = _layout(n, window, width)
    bar = column - len(name)
    # Each bracket moves the bars after it one column to the right.
    if bar > in_view.start:
        bar -= 1
    if bar >= in_view.stop:
        bar -= 1
    return range(edges[bar], edges[bar + 1]) if 0 <= bar < len(edges) - 1 else None
