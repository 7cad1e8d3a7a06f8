"""Helpers that read the text out of styled lines."""

from kntui.results.presenter import presenter_of


def plain_rows(lines):
    return ["".join(text for text, _ in line) for line in lines]


def text_of(lines):
    return "\n".join("".join(text for text, _ in line) for line in lines)


def cells_of(role, lines):
    """Count the characters, other than spaces, that are drawn in this role."""
    return sum(len(text.replace(" ", "")) for line in lines for text, own in line if own == role)


def findings(result, width):
    return presenter_of(result.scenario).findings(result, width)
