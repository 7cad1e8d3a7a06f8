"""The panels with one row for each site: a column of names, and beside it the sites' histories or bars."""

from functools import lru_cache

from rich.cells import cell_len, set_cell_size

from kntui.app.pair.holds import KINDS_OF_HOLD
from kntui.app.pair.maps.picture import NO_SITE, Panel
from kntui.app.pair.panels.inspector import INPUT_LETTERS, SITE_MARK, history_glyphs
from kntui.text.lines import Line, Lines, Role, shortened
from kntui_engine.models.model import Model
from kntui_engine.simulate.pair.inspection import Inspection

COUPLED_MARK = "*"
HOLD_MARK = "┊"
MOST_NAMES_MEASURED = 10_000
STEP_WIDTH = len(" 0→1")
BLOCKS = {(True, True): "█", (True, False): "▀", (False, True): "▄"}
"""The glyph for a line of a thick row, by whether the row covers the upper and the lower half of the line."""


def _tag(held: dict[int, int], site: int) -> str:
    return f" {KINDS_OF_HOLD[held[site]].tag}" if site in held else ""


@lru_cache(maxsize=1)
def width_of_labels(model: Model) -> int:
    """Return the width that the labels need, with their marks. The width does not depend on the sites in view."""
    names = model.names
    if not names:
        return len(str(model.n - 1)) + 1
    held = model.held_sites
    return max(cell_len(names[site] + _tag(held, site)) for site in range(min(model.n, MOST_NAMES_MEASURED))) + 1


def _lines_of_sites(panel: Panel) -> dict[int, list[int]]:
    """Return the lines that each site's row covers, with the line that carries its text first."""
    assert panel.sites is not None
    lines: dict[int, list[int]] = {}
    for line, site in enumerate(panel.sites[:, 0].reshape(-1, 2).max(axis=1).tolist()):
        lines.setdefault(site, []).append(line)
    for own in lines.values():
        own.insert(0, own.pop((len(own) - 1) // 2))
    return lines


def row_labels(panel: Panel, model: Model, inspection: Inspection | None, width: int, height: int) -> Lines:
    """Draw the name of each row. Held sites are tagged, and coupled sites are marked if only some are coupled."""
    assert panel.labels is not None
    held = model.held_sites
    coupled = model.coupled_sites or set()
    lines_of_sites = _lines_of_sites(panel)
    lines: Lines = [[] for _ in range(sum(map(len, lines_of_sites.values())))]
    for site, name in zip(panel.sites_in_view, panel.labels, strict=True):
        mark = COUPLED_MARK if site in coupled else " "
        role: Role = "good" if site in coupled else "text"
        if inspection and site == inspection.site:
            role = "cursor"
            mark = mark.strip() or SITE_MARK
        elif inspection and site in inspection.inputs:
            role = "input"
            if not model.names:
                mark = dict(zip(inspection.inputs, INPUT_LETTERS, strict=False)).get(site, mark)
        tag = _tag(held, site)
        room = max(width - len(tag) - len(mark), 0)
        label = set_cell_size(shortened(name, room), room)
        lines[lines_of_sites[site][0]] = [(label, role), (tag, "bad"), (mark, "good")]
    return lines


def _step(before: int, after: int, site: int, inspection: Inspection) -> Line:
    """Return a site's values before and after the step, highlighting those that the inspected rule read and gave."""
    return [
        (" ", "dim"),
        (str(before), "input" if site in inspection.inputs else "dim"),
        ("→", "dim"),
        (str(after), "cursor" if site == inspection.site else "dim"),
    ]


def _content(panel: Panel, row: int, site: int, inspection: Inspection | None, width: int) -> tuple[str, Line]:
    """Return a row's bar or history, and the digits that follow a history while a step is inspected."""
    if panel.bars is not None:
        share = float(panel.bars[row])
        return f"{share:4.0%} " + history_glyphs([1] * round(share * (width - 5))), []
    assert panel.shades is not None
    bits = [int(shade > 0) for shade in panel.shades[row].tolist()]
    digits: Line = []
    if inspection and len(bits) > 1 and width > STEP_WIDTH:
        digits = _step(bits[-2], bits[-1], site, inspection)
        width -= STEP_WIDTH
    glyphs = history_glyphs(bits)
    if panel.earlier_steps:
        glyphs = glyphs[: panel.earlier_steps] + HOLD_MARK + glyphs[panel.earlier_steps :]
    return glyphs[-width:].rjust(width), digits


def _with_hold_mark(glyphs: str, role: Role) -> Line:
    before, mark, after = glyphs.partition(HOLD_MARK)
    return [(before, role), (mark, "strong"), (after, role)] if mark else [(glyphs, role)]


def site_rows(panel: Panel, inspection: Inspection | None, role: Role, width: int) -> Lines:
    """Draw the history or the bar of each site in view, on the same lines as `row_labels` uses."""
    assert panel.sites is not None
    upper, lower = (panel.sites[half::2, 0] != NO_SITE for half in (0, 1))
    lines_of_sites = _lines_of_sites(panel)
    lines: Lines = [[] for _ in upper]
    for row, site in enumerate(panel.sites_in_view):
        content, digits = _content(panel, row, site, inspection, width)
        for line in lines_of_sites[site]:
            block = BLOCKS[upper[line], lower[line]] if panel.pitch > 2 else "▆"
            lines[line] = [*_with_hold_mark(content.replace("▆", block), role), *digits]
            # The other lines of a thick row have only the blocks.
            content = "".join(glyph if glyph in ("▆", HOLD_MARK) else " " for glyph in content)
            digits = []
    return lines
