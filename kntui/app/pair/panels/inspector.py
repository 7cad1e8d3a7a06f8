"""The inspector's two panels: a site's rule, and its last step in words."""

import math
from collections.abc import Iterable

from kntui.app.pair.holds import KINDS_OF_HOLD
from kntui.app.pair.reveal import Reveal
from kntui.text.lines import Line, Lines, Role, Span, flowed, length, wrapped
from kntui.text.numbers import format_number
from kntui_engine.models.given import listed
from kntui_engine.models.model import Model
from kntui_engine.simulate.pair.inspection import Inspection, Step

INPUT_LETTERS = "xyzuvwijklmn"
SITE_MARK = "◆"
STAGE_WIDTH = 9
HISTORY_LINES = 3


def _pointer(inspection: Inspection, row: int, reveal: Reveal) -> str:
    """Return an arrow and the names of the networks that used this row of the truth table in the last step."""
    if inspection.step is None or not inspection.step.updated:
        return ""
    if reveal < Reveal.COPY:
        return " ◀" if row == inspection.step.rows.a else ""
    users = [name for name, used in zip("AB", inspection.step.rows, strict=True) if used == row]
    return f" ◀ {' '.join(users)}" if users else ""


def _inputs(inspection: Inspection, width: int) -> Lines:
    named: Lines = [
        [(letter, "input"), (f" {site:,}", "text")]
        for letter, site in zip(INPUT_LETTERS, inspection.inputs, strict=False)
    ]
    intro: Line = [("reads sites" if width >= 34 else "reads", "dim")]
    return flowed([intro, *named], width)


def _table_row(inspection: Inspection, row: int, reveal: Reveal) -> Line:
    pointer = _pointer(inspection, row, reveal)
    text = f"{row:0{len(inspection.inputs)}b} → {inspection.rule.table[row]}"
    return [(text, "key" if pointer else "dim"), (pointer.ljust(6), "key")]


def truth_table(inspection: Inspection, reveal: Reveal, width: int, height: int) -> Lines:
    """Draw the site's truth table in as few columns as possible.

    If the table does not fit, show only the rows in use and their neighbours.
    """
    lines = _inputs(inspection, width)
    room = max(height - len(lines) - 1, 2)
    column_width = length(_table_row(inspection, 0, reveal))
    most_columns = max(width // column_width, 1)
    rows = list(range(len(inspection.rule.table)))
    columns = min(math.ceil(len(rows) / room), most_columns)
    if len(rows) > columns * room:
        used = inspection.step.rows if inspection.step else (0,)
        nearest = sorted(rows, key=lambda row: min(abs(row - other) for other in used))
        rows = sorted(nearest[: columns * max(room - 1, 2)])
    heading = f"{INPUT_LETTERS[: len(inspection.inputs)]} out".ljust(column_width)
    lines.append([(heading * columns, "text")])
    tall = math.ceil(len(rows) / columns)
    is_spaced_out = 2 * tall <= room
    for first in range(tall):
        if is_spaced_out:
            lines.append([])
        lines.append([span for row in rows[first::tall] for span in _table_row(inspection, row, reveal)])
    if len(rows) < len(inspection.rule.table):
        lines.append([(f"{len(rows)} of its {len(inspection.rule.table):,} rows", "dim")])
    return lines


def _cells(bits: str) -> Line:
    return [("■", "network") if bit == "1" else ("□", "dim") for bit in bits]


def eight_cases(inspection: Inspection, reveal: Reveal, width: int, height: int) -> Lines:
    """Draw an elementary rule as Wolfram does, with each neighbourhood above its output."""
    lines = _inputs(inspection, width)
    per_line = 8 if width >= 48 and height < 8 else 4
    cases = list(range(7, -1, -1))
    spacing = width // per_line
    for first in range(0, 8, per_line):
        above: Line = []
        below: Line = []
        for row in cases[first : first + per_line]:
            above += [*_cells(f"{row:03b}"), (" " * (spacing - 3), "dim")]
            pointer = _pointer(inspection, row, reveal).replace(" ", "")
            mark: Span = (pointer.ljust(spacing - 2), "key")
            below += [(" ", "dim"), *_cells(str(inspection.rule.table[row])), mark]
        gap: Lines = [[]] if height >= 8 else []
        lines += [*gap, above, below]
    if height >= len(lines) + 2:
        lines.append([])
    return [*lines, [("xyz over output; ■ is 1", "dim")]]


def _about_inputs(inspection: Inspection, step: Step, model: Model) -> Span:
    when = f"t = {inspection.t - 1:,}:"
    if names := model.names:
        differed = [names[site] for site, values in zip(inspection.inputs, step.inputs, strict=True) if values.differ]
        return (f"{when} {listed(differed, 2)} differed.", "accent") if differed else (f"{when} inputs agreed.", "text")
    count = len(step.inputs)
    if not step.rows.differ:
        return f"{when} A and B both read {step.rows.a:0{count}b}.", "text"
    return f"{when} A read {step.rows.a:0{count}b}, B read {step.rows.b:0{count}b}.", "accent"


def _about_outputs(step: Step) -> Span:
    if step.outputs.differ:
        return f"differed: A got {step.outputs.a}, B got {step.outputs.b}.", "accent"
    if step.rows.differ:
        return f"agreed anyway: both got {step.outputs.a}.", "good"
    return f"were the same: both got {step.outputs.a}.", "text"


def _stages_without_update(inspection: Inspection, step: Step) -> list[tuple[str, Span]]:
    """Tell the first stages of a step in which the site kept its values, and so did not use its rule."""
    kept = step.outputs
    values = f"{kept.a} in A, {kept.b} in B" if kept.differ else f"{kept.a} in both"
    return [
        ("Before", (f"t = {inspection.t - 1:,}: it was {values}.", "accent" if kept.differ else "text")),
        ("Rule", ("unused: the site did not update.", "key")),
    ]


def _about_coupling(inspection: Inspection, step: Step, model: Model) -> Span:
    coupled = model.coupled_sites
    if coupled is not None and inspection.site not in coupled:
        return "leaves this site alone.", "dim"
    if inspection.t <= 0:
        return "was not on yet.", "dim"
    if step.controls.q == 0:
        return "is off: q = 0.", "dim"
    if not step.outputs.differ:
        return "had nothing to do.", "dim"
    if step.after_coupling.differ:
        return f"let them be: it catches only {format_number(100 * step.controls.q, 3)}%.", "accent"
    copied = "B copied A" if step.after_coupling.a == step.outputs.a else "A copied B"
    return f"made them equal: {copied}.", "good"


def _stages_of_a(inspection: Inspection, step: Step) -> list[tuple[str, Span]]:
    """Tell the step of network A alone, for a tour that has not introduced B yet."""
    read = f"{step.rows.a:0{len(step.inputs)}b}"
    before = f"it read {read}" if step.updated else f"it was {step.outputs.a}"
    rule = f"gives {step.outputs.a} for {read}." if step.updated else "was not used: the site did not update."
    return [
        ("Before", (f"t = {inspection.t - 1:,}: {before}.", "text")),
        ("Rule", (rule, "text")),
        ("After", (f"t = {inspection.t:,}: it is {inspection.values.a}.", "strong")),
    ]


def _stages(inspection: Inspection, model: Model, reveal: Reveal) -> list[tuple[str, Span]]:
    if reveal < Reveal.COPY and inspection.step:
        return _stages_of_a(inspection, inspection.step)
    stages: list[tuple[str, Span]] = []
    if inspection.site in model.held_sites:
        kind = KINDS_OF_HOLD[model.held_sites[inspection.site]]
        stages.append(("Held", (f"by {kind.noun}, in A and in B, whatever its rule says.", "text")))
    elif step := inspection.step:
        if step.updated:
            stages += [("Before", _about_inputs(inspection, step, model)), ("Outputs", _about_outputs(step))]
        else:
            stages += _stages_without_update(inspection, step)
        if reveal >= Reveal.COUPLING:
            stages.append(("Coupling", _about_coupling(inspection, step, model)))
        if step.controls.eta:
            stages.append(("Noise", ("struck, and flipped B.", "bad") if step.noise_struck else ("missed it.", "dim")))
        if step.kicked:
            stages.append(("A kick", ("flipped B.", "bad")))
    else:
        stages.append(("Before", ("this, no step is on record.", "dim")))
    values = inspection.values
    when = f"t = {inspection.t:,}:"
    if values.differ:
        return [*stages, ("After", (f"{when} it is {values.a} in A, {values.b} in B.", "key"))]
    return [*stages, ("After", (f"{when} it is {values.a} in both.", "strong"))]


def history_glyphs(bits: Iterable[int]) -> str:
    return "".join("▆" if bit else "·" for bit in bits)


def _history(inspection: Inspection, reveal: Reveal, width: int, thick: bool) -> Lines:
    """Draw the site's latest values in A and B and their difference, each on two lines if `thick`."""
    time = f" t={inspection.t}"
    shown = inspection.history[-max(width - STAGE_WIDTH - len(time), 1) :]
    rows: list[tuple[str, Role, list[bool]]] = [
        ("in A", "network", [values.a == 1 for values in shown]),
        ("in B", "network", [values.b == 1 for values in shown]),
        ("differs", "accent", [values.differ for values in shown]),
    ]
    if reveal < Reveal.COPY:
        rows = [("value", *rows[0][1:])]
    elif reveal < Reveal.DIFFERENCE:
        rows.pop()
    lines: Lines = []
    for name, role, bits in rows:
        glyphs = history_glyphs(bits)
        if thick:
            lines.append([(" " * STAGE_WIDTH + glyphs.replace("·", " ").replace("▆", "▄"), role)])
            glyphs = glyphs.replace("▆", "█")
        lines.append([(name.ljust(STAGE_WIDTH), "dim"), (glyphs, role)])
    lines[-1].append((time, "dim"))
    return lines


def last_step(inspection: Inspection, model: Model, reveal: Reveal, width: int, height: int) -> Lines:
    """Describe the site's last step stage by stage, followed by its recent values if there is room."""
    lines: Lines = []
    for stage, (text, role) in _stages(inspection, model, reveal):
        for number, part in enumerate(wrapped(text, width - STAGE_WIDTH, role)):
            lines.append([((stage if number == 0 else "").ljust(STAGE_WIDTH), "strong"), *part])
    room = height - len(lines)
    history = _history(inspection, reveal, width, thick=room > 2 * HISTORY_LINES)
    heading: Lines = [[], [("Its latest steps, with a block for 1:", "dim")]]
    spare = room - len(history)
    if spare > 0:
        return [*lines, *heading[-spare:], *history]
    return lines + history[:room] if room > 1 else lines
