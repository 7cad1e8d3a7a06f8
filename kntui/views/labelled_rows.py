"""A panel with one labelled row for each site, which shows the site's history or a bar."""

from rich.cells import cell_len, set_cell_size

from kntui.text.lines import Lines, Role, shortened
from kntui.views.inspector import SITE_MARK, history_glyphs
from kntui_engine.models.model import Model
from kntui_engine.watching.heatmaps.picture import Panel
from kntui_engine.watching.inspection import Inspection

COUPLED_MARK = "*"
LONGEST_LABEL = 20


def _contents(panel: Panel, width: int) -> list[str]:
    if panel.bars is not None:
        return [f"{share:4.0%} " + history_glyphs([1] * round(share * (width - 5))) for share in panel.bars.tolist()]
    assert panel.shades is not None
    return [history_glyphs(shades[-width:]).rjust(width) for shades in panel.shades.tolist()]


def labelled_rows(panel: Panel, model: Model, inspection: Inspection | None, role: Role, width: int) -> Lines:
    """Draw one row for each site in the panel's window.

    The label of a held site includes its value. If only some sites are coupled, the coupled sites are marked.
    """
    assert panel.labels is not None and panel.window is not None
    held = model.held_sites
    coupled = model.coupled_sites or set()
    suffixes = [f"={held[site]}" if site in held else "" for site in panel.window]
    longest = max(cell_len(label + suffix) for label, suffix in zip(panel.labels, suffixes, strict=True))
    label_width = min(longest, LONGEST_LABEL, width // 2)
    steps = max(width - label_width - 1, 1)

    lines: Lines = []
    for site, name, suffix, content in zip(panel.window, panel.labels, suffixes, _contents(panel, steps), strict=True):
        label = set_cell_size(shortened(name, label_width - len(suffix)) + suffix, label_width)
        mark = COUPLED_MARK if site in coupled else " "
        label_role: Role = "good" if site in coupled else "text"
        if inspection and site == inspection.site:
            label_role = "cursor"
            mark = mark.strip() or SITE_MARK
        elif inspection and site in inspection.inputs:
            label_role = "input"
        lines.append([(label, label_role), (mark, "good"), (content, role)])
        lines += [[] for _ in range(panel.pitch - 1)]
    return lines
