"""The inspector's panel for a named site, which shows its rule as an expression and the values of its inputs."""

from collections.abc import Sequence
from itertools import islice

from rich.cells import cell_len, set_cell_size

from kntui.app.pair.holds import KINDS_OF_HOLD
from kntui.text.lines import Line, Lines, Role, flowed, shortened, wrapped
from kntui_engine.models.model import Model
from kntui_engine.rules.formula import AND, CLOSE, FALSE, NOT, OPEN, OR, TRUE, XOR, infix
from kntui_engine.simulate.pair.inspection import Inspection

WORDS = {FALSE: "0", TRUE: "1", NOT: "not", AND: "and", OR: "or", XOR: "xor"}
MOST_TOKENS = 1500
MOST_INPUTS_OF_A_TABLE = 14
"""The largest in-degree at which a truth table is shown as an expression.

Converting a larger table would stall the screen.
"""


def _words(inspection: Inspection, names: Sequence[str], width: int) -> Lines:
    """Return the words of the expression, each with its adjacent brackets. Inputs that differed are highlighted."""
    read = inspection.step.inputs if inspection.step else []
    differed = {site for site, values in zip(inspection.inputs, read, strict=False) if values.differ}
    words: Lines = [[("becomes", "dim")]]
    opened: Line = []
    for token in islice(infix(inspection.rule.formula), MOST_TOKENS):
        if token == OPEN:
            opened.append(("(", "dim"))
        elif token == CLOSE:
            words[-1].append((")", "dim"))
        else:
            role: Role = "dim" if token < TRUE else "strong"
            if token in differed:
                role = "key"
            words.append([*opened, (shortened(names[token], width - 2) if token >= 0 else WORDS[token], role)])
            opened = []
    return words


def _values_read(inspection: Inspection, names: Sequence[str], width: int) -> Lines:
    if inspection.step is None or not inspection.inputs:
        return []
    items: Lines = [[("A/B had", "dim")]]
    for site, values in zip(inspection.inputs, inspection.step.inputs, strict=True):
        role: Role = "accent" if values.differ else "text"
        items.append([(f"{shortened(names[site], width - 4)} {values.a}/{values.b}", role)])
    return flowed(items, width)


def _table_of_values(inspection: Inspection, names: Sequence[str], is_held: bool, width: int) -> Lines:
    """Return the values that the inputs had before the step, with one input on each line, and then the outputs."""
    if inspection.step is None or not inspection.inputs:
        return []
    heading = f"at t = {inspection.t - 1:,}"
    outputs = inspection.step.outputs
    name_width = min(max(len(heading), *(cell_len(names[site]) for site in inspection.inputs)), width - 12)
    lines: Lines = [[(heading.ljust(name_width) + "  in A  in B", "dim")]]
    for site, values in zip(inspection.inputs, inspection.step.inputs, strict=True):
        name = set_cell_size(shortened(names[site], name_width), name_width)
        lines.append([(f"{name}{values.a:6}{values.b:6}", "accent" if values.differ else "text")])
    label = "output" if inspection.step.updated and not is_held else "kept"
    result = f"{label.ljust(name_width)}{outputs.a:6}{outputs.b:6}"
    return [*lines, [(result, "key" if outputs.differ else "strong")]]


def rule_as_expression(inspection: Inspection, names: Sequence[str], is_held: bool, width: int, height: int) -> Lines:
    rule = inspection.rule
    if rule.given_table and len(rule.inputs) > MOST_INPUTS_OF_A_TABLE:
        lines = wrapped(f"A table of {len(rule.given_table):,} rows.", width)
    elif list(rule.formula[:2]) == [inspection.site]:
        lines = wrapped("An input: no rule changes it, so it keeps its value.", width)
    else:
        lines = flowed(_words(inspection, names, width), width, " ")
    if len(lines) > height:
        return [*lines[: height - 1], [(f"… of {len(rule.inputs)} inputs; m shows more", "dim")]]
    values = _table_of_values(inspection, names, is_held, width)
    if len(lines) + len(values) > height:
        values = _values_read(inspection, names, width)
    elif len(lines) + 2 * len(values) <= height:
        return lines + [line for value in values for line in ([], value)]
    room = height - len(lines) - len(values)
    if room < 0:
        return lines
    return [*lines, [], *values] if room else lines + values


def standing(model: Model, site: int) -> str:
    """Return a few words that say at which value the site is held, or else whether it is coupled."""
    if site in model.held_sites:
        value = model.held_sites[site]
        return f"{KINDS_OF_HOLD[value].noun}, held at {value}"
    coupled = model.coupled_sites
    return "coupled" if coupled is None or site in coupled else "not coupled"
