"""The status line and the q slider."""

from rich.cells import cell_len, set_cell_size

from kntui.views.lines import Line, length


def status_line(title: str, state: Line, extras: list[str], width: int) -> Line:
    """The state always fits. Extras go from the last, if they would squeeze the title out."""
    extras = list(extras)
    while extras and width - length(state) - sum(len(extra) + 2 for extra in extras) < 9:
        extras.pop()
    right = state + [(f"  {extra}", "dim") for extra in extras] + [(" ", "dim")]
    room = max(width - length(right) - 8, 0)
    title = title if cell_len(title) < room else set_cell_size(title, max(room - 3, 0)) + "…" * (room > 3)
    return [(" kntui  ", "key"), (set_cell_size(title, room), "strong"), *right]


def slider(q: float, q_c: float | None, width: int) -> Line:
    """q on a track from 0 to 1, with a tick at q_c."""
    at = round(q * (width - 1))
    cells = [("━", "accent")] * at + [("●", "key")] + [("─", "axis")] * (width - 1 - at)
    if q_c is not None and width > 2:
        tick = round(q_c * (width - 1))
        if tick == at and abs(q - q_c) > 1e-9:  # the knob must be seen on the right side of it
            tick = min(max(at + (1 if q < q_c else -1), 0), width - 1)
        if tick != at:
            cells[tick] = ("┃", "strong")
    return cells
