"""The inspector's panel of a site's last step: a row of blocks for each input and each stage, in A and in B."""

from functools import partial
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from kntui.app import keys
from kntui.app.pair.maps.picture import INPUT_LETTERS, MOST_LINES_PER_ROW, SITE_MARK
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.status import distance_text, key_hints
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Line, Lines, Role, shortened, spaced
from kntui.text.look import Look
from kntui.text.numbers import counted
from kntui_engine.models.model import Model
from kntui_engine.simulate.pair.inspection import Both, Inspection, Step

WIDEST_BLOCK = 14
GAP = 4
"""The number of cells before each block, which hold its digit."""


class Stage(NamedTuple):
    name: str
    values: Both
    role: Role = "strong"


def _inputs(inspection: Inspection, step: Step, model: Model) -> list[Stage]:
    if not step.updated or inspection.site in model.held_sites:
        return []
    names = [f"{letter}: site {site:,}" for letter, site in zip(INPUT_LETTERS, inspection.inputs, strict=False)]
    if model.names:
        names = [model.names[site] for site in inspection.inputs]
    return [Stage(name, values, "good") for name, values in zip(names, step.inputs, strict=False)]


def _stages(inspection: Inspection, step: Step, model: Model, reveal: Reveal) -> list[Stage]:
    """Return the site's own values after each thing that acted on it. The last of them are its present values."""
    if inspection.site in model.held_sites:
        return [Stage("held", inspection.values)]
    stages = [Stage("rule gives" if step.updated else "no update", step.outputs)]
    if step.was_coupled and reveal >= Reveal.COUPLING:
        stages.append(Stage("coupling", step.after_coupling))
    if step.noise_struck or step.kicked:
        stages.append(Stage("kick" if step.kicked else "noise", inspection.values))
    return stages


def _blocks(stage: Stage, columns: int, block: str, look: Look, with_digits: bool) -> Line:
    """Draw one line of a stage: its value in A, in B, and whether they differ, as far as `columns` goes."""
    line: Line = []
    values: list[tuple[int, Role]] = [(value, "network") for value in stage.values]
    for value, role in [*values, (stage.values.differ, "difference")][:columns]:
        digit = str(value) if with_digits and role == "network" else " "
        line.append((f"{digit} ".rjust(GAP), "text"))
        line.append((block, role) if value else (" " * len(block) if look.by_glyph else block, "surface"))
    return line


def draw(inspection: Inspection, model: Model, reveal: Reveal, look: Look, width: int, height: int) -> Lines:
    step = inspection.step
    inputs = _inputs(inspection, step, model) if step else []
    stages = _stages(inspection, step, model, reveal) if step else [Stage("now", inspection.values)]
    # Two rows are set aside for the stages even if there is only one, so that the picture holds still.
    rows = len(inspection.inputs) + max(len(stages), 2)
    pitch = min(max((height - 2) // rows, 1), MOST_LINES_PER_ROW)
    room = max(height - 2 - len(stages), 1)
    left_out = max(len(inputs) - room, 0)
    if left_out:
        inputs = sorted(inputs, key=lambda stage: not stage.values.differ)[:room]

    headings = ["A", "B", "diff"][: 1 + (reveal >= Reveal.COPY) + (reveal >= Reveal.DIFFERENCE)]
    name_width = min(max(10, *(cell_len(stage.name) for stage in inputs + stages)), width // 2)
    block_width = min(max((width - name_width) // 3 - GAP, 1), WIDEST_BLOCK)
    heading = "".join(name.center(block_width).rjust(block_width + GAP)[: block_width + GAP] for name in headings)
    lines: Lines = [[]] * ((height - 2 - pitch * rows) // 2)
    lines.append([(" " * name_width + heading, "dim")])
    for number, stage in enumerate(inputs + stages):
        if number == len(inputs) and inputs:
            lines.append([(f"and {left_out} more" if left_out else "", "dim")])
        for line in range(pitch):
            is_named = line == pitch // 2
            name = set_cell_size(shortened(stage.name, name_width) * is_named, name_width)
            block = ("█" if line else "▆") * block_width
            lines.append([(name, stage.role), *_blocks(stage, len(headings), block, look, is_named)])
    indent = " " * ((width - name_width - len(headings) * (block_width + GAP)) // 2)
    return [[(indent, "text"), *line] for line in lines]


def show(panel: Canvas, owner: PairOwner, look: Look) -> None:
    frame, inspection, reveal = owner.frame, owner.frame.inspection, owner.presentation.reveal
    assert inspection is not None
    model = frame.spec.model
    name = model.names[inspection.site] if model.names else f"Site {inspection.site:,}"
    times = f"  t = {inspection.t - 1:,} → {inspection.t:,}" if inspection.step else f"  t = {inspection.t:,}"
    when: Line = [(distance_text(frame), "difference")] if reveal >= Reveal.CURVE else []
    if back := frame.t - inspection.t:
        when = [(f"{counted(back, 'step')} back", "text")]
    follow = key_hints(owner, keys.FOLLOW)
    title: Line = [(f"{SITE_MARK} {name}", "strong"), (times, "dim")]
    panel.show(partial(draw, inspection, model, reveal, look), title, spaced(when, follow), when)
