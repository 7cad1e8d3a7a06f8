"""The events of one pair's run, in the words that the screen and the saved figure share."""

from collections.abc import Sequence
from typing import NamedTuple

from kntui.text.numbers import format_number
from kntui_engine.controls import Change, Controls
from kntui_engine.models.model import Model


class KindOfHold(NamedTuple):
    noun: str
    participle: str
    tag: str
    """The abbreviation that follows the site's name in a row's label."""


KINDS_OF_HOLD = (KindOfHold("knock-out", "knocked out", "KO"), KindOfHold("over-expression", "over-expressed", "OE"))
"""The kinds of hold, indexed by the value at which the site is held."""


def tags_of(model: Model, site: int) -> str:
    """Return what follows a site's name: a star if it is one of only some coupled sites, and a tag if it is held."""
    tag = f" {KINDS_OF_HOLD[model.held_sites[site]].tag}" if site in model.held_sites else ""
    return "*" * (site in (model.coupled_sites or ())) + tag


def _what_changed(before: Controls, change: Change) -> str:
    after = change.controls
    words = []
    if after.q != before.q:
        words.append(f"q={format_number(after.q, 3)}")
    if after.eta != before.eta:
        words.append(f"eta={format_number(after.eta, 2)}")
    if after.drive != before.drive:
        words.append("drive" if after.drive else "symmetric")
    if change.kick:
        words.append("kick")
    return " ".join(words)


def named_changes(before: Controls, changes: Sequence[Change], close: float) -> list[tuple[float, str]]:
    """Return (time, label) for each change. Changes within `close` steps, such as a run of key presses, share one."""
    runs: list[list[Change]] = []
    for change in changes:
        previous = runs[-1][-1] if runs else None
        if previous and change.t - previous.t <= close and bool(change.kick) == bool(previous.kick):
            runs[-1].append(change)
        else:
            runs.append([change])
    found: list[tuple[float, str]] = []
    for run in runs:
        if text := _what_changed(before, run[-1]):
            found.append((run[-1].t if run[-1].kick else run[0].t, text))
        before = run[-1].controls
    return found
