"""Labels that stand on their curves, so that a plot needs no legend."""

import re
from dataclasses import dataclass

import numpy as np

from kntui.charts.plot import Plot
from kntui.text.lines import Role
from kntui_engine.arrays import Floats

APART = 0.6
"""Two curves that never lie this many rows apart cannot be told from each other, and share a label."""


@dataclass
class Label:
    text: str
    heights: Floats
    """The height of the curve in cells, at the middle of each column."""
    role: Role
    is_chosen: bool = False
    has_area: bool = False


def merged(labels: list[Label]) -> list[Label]:
    """Return the labels with one for each group of coinciding curves, which names all of them."""
    groups: list[Label] = []
    for label in labels:
        twin = next((other for other in groups if np.allclose(other.heights, label.heights, 0, APART, True)), None)
        if twin is None:
            groups.append(label)
        else:
            twin.text = f"{twin.text} and {label.text}"
            twin.is_chosen |= label.is_chosen
    return groups


def _place_within(plot: Plot, label: Label, text: str) -> bool:
    """Write a text in the middle of the label's area, if it fits there."""
    size = len(text)
    spots = [
        (row, column)
        for row in range(plot.rows)
        for column in range(plot.columns - size + 1)
        if row < label.heights[column] and plot.is_filled(row, column, size, label.role)
    ]
    if spots:
        middle = np.mean(spots, axis=0)
        row, column = min(spots, key=lambda spot: abs(spot[1] - middle[1]) + 4 * abs(spot[0] - middle[0]))
        plot.write(row, column, text, "cursor" if label.is_chosen else "label", label.role)
    return bool(spots)


def _place_beside(plot: Plot, label: Label, others: list[Floats]) -> bool:
    """Write the label next to its curve, as near as possible to where the curve is farthest from all others."""
    columns = np.flatnonzero((label.heights >= 0) & (label.heights <= plot.rows))
    gaps = np.abs(np.reshape(others, (-1, plot.columns)) - label.heights)
    clearance = np.nan_to_num(gaps, nan=np.inf).min(axis=0, initial=3)
    # Among equally clear places, those two thirds of the way along the curve are best.
    merit = clearance[columns] - np.abs(np.linspace(-0.66, 0.34, len(columns)))
    columns = columns[np.argsort(-merit)]
    size = len(label.text) + 1
    # Where the curves run together, a label would seem to name any of them.
    for column in columns[clearance[columns] >= min(APART, clearance[columns].max(initial=0) / 2)].tolist():
        row = min(int(label.heights[column]), plot.rows - 1)
        places = [(row, column + gap, f"◂{label.text}") for gap in (1, 2, 3)]
        places += [(row, column - size, f"{label.text}▸"), (row + 1, column - size // 2, label.text)]
        for place in places if label.has_area else [*places, (row - 1, column - size // 2, label.text)]:
            if plot.is_free(*place[:2], size):
                plot.write(*place, "cursor" if label.is_chosen else label.role)
                return True
    return False


def place(plot: Plot, labels: list[Label], curves: list[Floats]) -> list[Label]:
    """Write the labels on the plot, and return those that found no place. `curves` has the heights of all curves."""
    homeless = []
    for label in labels:
        others = [curve for curve in curves if not np.allclose(curve, label.heights, 0, APART, True)]
        # A narrow band has room for the values alone, and the title names their parameter.
        texts = [f" {label.text} ", label.text, re.sub(r"\w+=", "", label.text)] if label.has_area else []
        if not (any(_place_within(plot, label, text) for text in texts) or _place_beside(plot, label, others)):
            homeless.append(label)
    return homeless
