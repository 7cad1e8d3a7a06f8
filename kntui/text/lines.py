"""Styled text as plain data. A role names a style of the theme; text is never read as markup."""

import textwrap

Span = tuple[str, str]
"""Text and its role."""
Line = list[Span]
Lines = list[Line]


def length(line: Line) -> int:
    return sum(len(text) for text, _ in line)


def wrapped(text: str, width: int, role: str = "text") -> Lines:
    return [[(part, role)] for part in textwrap.wrap(text, max(width, 1), break_on_hyphens=False)]


def flowed(items: Lines, width: int, gap: str = "  ") -> Lines:
    """The items side by side, on as many lines as they need."""
    lines: Lines = []
    for item in items:
        if lines and length(lines[-1]) + len(gap) + length(item) <= width:
            lines[-1] += [(gap, "text"), *item]
        else:
            lines.append(list(item))
    return lines


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1].rstrip() + "…" if width > 0 else ""


def centred(lines: Lines, width: int, height: int) -> Lines:
    above: Lines = [[] for _ in range((height - len(lines)) // 2)]
    return above + [[(" " * ((width - length(line)) // 2), "text"), *line] for line in lines]


def labelled(name: str, value: str, width: int, role: str = "text") -> Line:
    """The name on the left and the value on the right."""
    return [(name.ljust(width - len(value) - 1) + " ", "dim"), (value, role)]


def bar(share: float, width: int) -> Line:
    filled = round(min(max(share, 0), 1) * max(width, 0))
    return [("━" * filled, "accent"), ("─" * (width - filled), "axis")]
