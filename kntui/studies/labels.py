"""Names for the curves and rows of a result."""

from kntui.scenarios.parameters import LETTERS
from kntui.studies.result import Result, Setting
from kntui.text.numbers import format_number


def label_of(setting: Setting) -> str:
    """Like "N=128 q=0.3"."""
    words = []
    for name, value in setting.items():
        shown = value if isinstance(value, int) else format_number(value)
        words.append(f"{LETTERS.get(name, name)}={shown}")
    return " ".join(words)


def row_setting(result: Result, row: int) -> Setting:
    """What sets this row's series apart from the others."""
    varying = result.scenario.varying if result.scenario else []
    return {name: result[name][row].item() for name in varying if name in result.columns}


def row_label(result: Result, row: int) -> str:
    return label_of(row_setting(result, row))


def kind_of_cycle(period: int) -> str:
    return "fixed point" if period == 1 else f"cycle of {period:,}"
