"""The labels and the ticks of a saved figure's axes."""

import re
from functools import partial

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Locator, MaxNLocator, NullFormatter

from kntui.charts.axis import FEWEST_TICKS, log_axis

QUANTITIES = {
    "q": "coupling",
    "t": "time",
    "N": "size",
    "K": "inputs",
    "p": "bias",
    "eta": "noise",
    "alpha": "update probability",
    "D": "distance",
    "<D>": "mean distance",
    "D*": "steady distance",
    "q_c": "critical coupling",
}
"""The words that stand before a symbol if it is the whole label of an axis."""
SYMBOLS = {"<D>": r"\langle D\rangle", "D*": "D^*", "q_c-q": "q_c-q", "q_c": "q_c"}
SYMBOLS |= {letter: letter for letter in "DKNpqt"} | {name: "\\" + name for name in ("alpha", "eta", "theta", "xi")}
SYMBOL = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, SYMBOLS))})(?!\w)")
LOG_INTERVALS = 6


def typeset(text: str) -> str:
    """Replace plain spellings such as "theta" with symbols. Use this on kntui's own labels, never on a user's text."""
    text = re.sub(r" (?=\w+=)", ", ", text) if re.match(r"\w+=", text) else text
    text = SYMBOL.sub(lambda found: f"${SYMBOLS[found[0]]}$", text.replace("$", r"\$"))
    return re.sub(r"(?<=[ =])-", "\N{MINUS SIGN}", text).replace("=", " = ")


def axis_label(label: str) -> str:
    return "time to synchronize" if label == "time" else f"{QUANTITIES.get(label, '')} {typeset(label)}".strip()


class LogTicks(Locator):
    """The ticks that the screen gives a logarithmic axis. Matplotlib's own leave a narrow range without numbers."""

    def __call__(self) -> list[float]:
        assert self.axis
        low, high = sorted(self.axis.get_view_interval())
        return [10**power for power, _ in log_axis(low, high, LOG_INTERVALS).ticks]


def _log_number(axis: Axis, x: float, _: int) -> str:
    """Return a number in full, or with a power of ten if any number on the axis would be long."""
    if (np.abs(np.log10(axis.get_majorticklocs())) < 3.9).all():
        return f"{x:g}"
    mantissa, exponent = f"{x:.4e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}{{\times}}"
    return f"${factor}10^{{{int(exponent)}}}$"


def set_up(axis: Axis, label: str, whole: bool = False) -> None:
    """Give the axis its label and at least three numbers, which follow the limits if the user changes them."""
    axis.set_label_text(axis_label(label))
    if axis.get_scale() == "log":
        axis.set(major_locator=LogTicks(), major_formatter=partial(_log_number, axis), minor_formatter=NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=FEWEST_TICKS))
