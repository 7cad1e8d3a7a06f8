"""A panel with one labelled row for each site, which shows the site's history or a bar."""

from rich.cells import cell_len, set_cell_size

from kntui.text.lines import Line, Lines, Role, shortened
from kntui.views.inspector import INPUT_LETTERS, SITE_MARK, history_glyphs
from kntui_engine.models.model import Model
from kntui_engine.watching.heatmaps.picture import NO_SITE, Panel
from kntui_engine.watching.inspection import Inspection

COUPLED_MARK = "*"
LONGEST_LABEL = 20
STEP_WIDTH = len(" 0→1")
BLOCKS = {(True, True): "█", (True, False): "▀", (False, True): "▄"}
"""The glyph for a line of a thick row, by whether the row covers the upper and the lower half of the line."""


def _step(before: int, after: int, site: int, inspection: Inspection) -> Line:
    """Return a site's values before and after the step, highlighting those that the inspected rule read and gave."""
    return [
        (" ", "dim"),
        (str(before), "input" if site in inspection.inputs else "dim"),
        ("→", "dim"),
        (str(after), "cursor" if site == inspection.site else "dim"),
    ]


def _content(panel: Panel, site: int, inspection: Inspection | None, width: int) -> tuple[str, Line]:
    """Return a site's bar or history, and the digits that follow a history while a step is inspected."""
    assert panel.window is not None
    row = site - panel.window.start
    if panel.bars is not None:
        share = float(panel.bars[row])
        return f"{share:4.0%} " + history_glyphs([1] * round(share * (width - 5))), []
    assert panel.shades is not None
    bits = [int(shade > 0) for shade in panel.shades[row].tolist()]
    digits: Line = []
    if inspection and len(bits) > 1 and width > STEP_WIDTH:
        digits = _step(bits[-2], bits[-1], site, inspection)
        width -= STEP_WIDTH
    return history_glyphs(bits[-width:]).rjust(width), digits


def labelled_rows(panel: Panel, model: Model, inspection: Inspection | None, role: Role, width: int) -> Lines:
    """Draw one row for each site in the panel's window.

    The label of a held site includes its value. If only some sites are coupled, the coupled sites are marked.
    """
    assert panel.labels is not None and panel.window is not None and panel.sites is not None
    held = model.held_sites
    coupled = model.coupled_sites or set()
    suffixes = [f"={held[site]}" if site in held else "" for site in panel.window]
    longest = max(cell_len(label + suffix) for label, suffix in zip(panel.labels, suffixes, strict=True))
    label_width = min(longest, LONGEST_LABEL, width // 2)
    steps = max(width - label_width - 1, 1)

    upper, lower = panel.sites[::2, 0].tolist(), panel.sites[1::2, 0].tolist()
    lines_of_site: dict[int, list[int]] = {}
    for line, halves in enumerate(zip(upper, lower, strict=True)):
        lines_of_site.setdefault(max(halves), []).append(line)

    lines: Lines = [[] for _ in upper]
    for site, name, suffix in zip(panel.window, panel.labels, suffixes, strict=True):
        label = set_cell_size(shortened(name, label_width - len(suffix)) + suffix, label_width)
        mark = COUPLED_MARK if site in coupled else " "
        label_role: Role = "good" if site in coupled else "text"
        if inspection and site == inspection.site:
            label_role = "cursor"
            mark = mark.strip() or SITE_MARK
        elif inspection and site in inspection.inputs:
            label_role = "input"
            if not model.names:
                mark = dict(zip(inspection.inputs, INPUT_LETTERS, strict=False)).get(site, mark)
        content, digits = _content(panel, site, inspection, steps)
        blocks_alone = "".join(glyph if glyph == "▆" else " " for glyph in content)
        own_lines = lines_of_site[site]
        for line in own_lines:
            block = BLOCKS[upper[line] != NO_SITE, lower[line] != NO_SITE] if panel.pitch > 2 else "▆"
            if line == own_lines[(len(own_lines) - 1) // 2]:
                lines[line] = [(label, label_role), (mark, "good"), (content.replace("▆", block), role), *digits]
            else:
                lines[line] = [(" " * (label_width + 1) + blocks_alone.replace("▆", block), role)]
    return lines
