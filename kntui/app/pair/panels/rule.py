"""The inspector's panel of a site's rule: a truth table, or an expression if the sites have names."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import islice

from kntui.app.pair.maps.picture import INPUT_LETTERS
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.reveal import Reveal
from kntui.app.widgets.canvas import Canvas
from kntui.studies.run.events import KINDS_OF_HOLD
from kntui.text.lines import Line, Lines, Role, centred, flowed, length, shortened, wrapped
from kntui_engine.models.model import Model
from kntui_engine.rules.formula import AND, CLOSE, FALSE, NOT, OPEN, OR, TRUE, XOR, infix
from kntui_engine.simulate.pair.inspection import Inspection

WORDS = {FALSE: "0", TRUE: "1", NOT: "not", AND: "and", OR: "or", XOR: "xor"}
BOX = 5
LARGE_TABLE_WIDTH = 72
MOST_TOKENS = 1500
MOST_INPUTS_OF_A_TABLE = 14
"""The largest in-degree at which a truth table is shown as an expression. A larger one would stall the screen."""


def _users(inspection: Inspection, row: int, reveal: Reveal) -> str:
    """Return the names of the networks that used a row of the truth table in the last step."""
    step = inspection.step
    used = step.rows[: 1 + (reveal >= Reveal.COPY)] if step and step.updated else ()
    return "".join(name for name, own in zip("AB", used, strict=False) if own == row)


def _row_of_boxes(inspection: Inspection, row: int, reveal: Reveal, has_text: bool) -> Line:
    """Return one line of a row of the truth table, with a box for each input and for the output."""
    users = _users(inspection, row, reveal) * has_text
    line: Line = []
    for digit in f"{row:03b}":
        line += [((digit * has_text).center(BOX), "on" if digit == "1" else "off"), (" ", "text")]
    output = inspection.rule.table[row]
    line.append(("━━▶ ", "good") if users else ((" →" * has_text).ljust(4), "dim"))
    line.append(((str(output) * has_text).center(BOX), "on" if output else "off"))
    return [*line, ((f" ◀ {users}" if users else "").ljust(9), "good")]


def large_truth_table(inspection: Inspection, reveal: Reveal, width: int, height: int) -> Lines:
    """Draw the eight rows of a table of three inputs as boxes, which can be read from the back of a lecture room."""
    heading = "".join(letter.center(BOX) + " " for letter in INPUT_LETTERS[:3]).ljust(LARGE_TABLE_WIDTH // 2)
    lines: Lines = [[(2 * heading, "good")]]
    box_height = min(height // 4 - 1, 3)
    for row in range(4):
        for line in range(box_height):
            left, right = (_row_of_boxes(inspection, one, reveal, line == box_height // 2) for one in (row, row + 4))
            lines.append(left + right)
        lines.append([])
    return centred(lines[:-1], width, height)


def _table_row(inspection: Inspection, row: int, reveal: Reveal) -> Line:
    users = _users(inspection, row, reveal)
    text = f"{row:0{len(inspection.inputs)}b} → {inspection.rule.table[row]}"
    return [(text, "cursor" if users else "dim"), (f" ◀ {users}".ljust(5) if users else " " * 5, "strong")]


def truth_table(inspection: Inspection, reveal: Reveal, width: int, height: int) -> Lines:
    """Draw the site's truth table in as few columns as possible, or else only the rows in use and their neighbours."""
    if len(inspection.inputs) == 3 and width >= LARGE_TABLE_WIDTH and height >= 8:
        return large_truth_table(inspection, reveal, width, height)
    room = max(height - 1, 3)
    column_width = length(_table_row(inspection, 0, reveal))
    rows = list(range(len(inspection.rule.table)))
    columns = min(math.ceil(len(rows) / room), max(width // column_width, 1))
    if len(rows) > columns * room:
        used = inspection.step.rows if inspection.step else (0,)
        nearest = sorted(rows, key=lambda row: min(abs(row - other) for other in used))
        rows = sorted(nearest[: columns * (room - 1)])
    lines: Lines = [[(INPUT_LETTERS[: len(inspection.inputs)].ljust(column_width) * columns, "good")]]
    tall = math.ceil(len(rows) / columns)
    for first in range(tall):
        lines += [[]] * (2 * tall <= room)
        line = [span for row in rows[first::tall] for span in _table_row(inspection, row, reveal)]
        lines.append([*line, (" " * (columns * column_width - length(line)), "dim")])
    if len(rows) < len(inspection.rule.table):
        lines.append([(f"{len(rows)} of {len(inspection.rule.table):,} rows", "dim")])
    return centred(lines, width, height)


def _words(inspection: Inspection, names: Sequence[str], width: int) -> Lines:
    """Return the words of the expression, each with its adjacent brackets. Inputs that differed are highlighted."""
    read = inspection.step.inputs if inspection.step else []
    differed = {site for site, values in zip(inspection.inputs, read, strict=False) if values.differ}
    words: Lines = []
    opened: Line = []
    for token in islice(infix(inspection.rule.formula), MOST_TOKENS):
        if token == OPEN:
            opened.append(("(", "dim"))
        elif token == CLOSE:
            words[-1].append((")", "dim"))
        else:
            role: Role = "difference" if token in differed else "dim" if token < TRUE else "text"
            words.append([*opened, (shortened(names[token], width - 2) if token >= 0 else WORDS[token], role)])
            opened = []
    return words


def expression(inspection: Inspection, names: Sequence[str], width: int, height: int) -> Lines:
    rule = inspection.rule
    if rule.given_table and len(rule.inputs) > MOST_INPUTS_OF_A_TABLE:
        lines = wrapped(f"The rule is a table of {len(rule.given_table):,} rows.", width)
    elif list(rule.formula[:2]) == [inspection.site]:
        lines = wrapped("This site is an input: no rule changes it, so it keeps its value.", width)
    else:
        lines = flowed(_words(inspection, names, width), width, " ")
    if len(lines) > height:
        return [*lines[: height - 1], [(f"… of {len(rule.inputs)} inputs; m shows more", "dim")]]
    return centred(lines, width, height)


def _standing(model: Model, site: int) -> str:
    """Return a few words that say at which value the site is held, or else whether it is coupled."""
    if site in model.held_sites:
        value = model.held_sites[site]
        return f"{KINDS_OF_HOLD[value].noun}, held at {value}"
    coupled = model.coupled_sites
    return "coupled" if coupled is None or site in coupled else "not coupled"


def show(panel: Canvas, owner: PairOwner) -> None:
    inspection, model = owner.frame.inspection, owner.frame.spec.model
    assert inspection is not None
    if model.names:
        title = f"Rule of {model.names[inspection.site]}"
        panel.show(partial(expression, inspection, model.names), title, _standing(model, inspection.site))
    else:
        drawing = partial(truth_table, inspection, owner.presentation.reveal)
        panel.show(drawing, "Rule", "all sites" if model.sites_are_alike else "this site")
