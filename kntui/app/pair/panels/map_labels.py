"""The titles and captions of the three maps, and the line between the two times that the inspector shows."""

from kntui.app.pair.frame import Frame
from kntui.app.pair.holds import KINDS_OF_HOLD
from kntui.app.pair.maps.picture import DIFFERENCE, A, B, Panel, Picture
from kntui.app.pair.panels.inspector import INPUT_LETTERS
from kntui.app.pair.panels.labelled_rows import COUPLED_MARK
from kntui.text.lines import Line
from kntui.text.numbers import kind_of_cycle
from kntui_engine.models.model import Model
from kntui_engine.simulate.pair.inspection import Inspection

MAP_NAMES = ("Network A", "Network B", "Difference")
SHORT_MAP_NAMES = ("A", "B", "Diff")


def _suffixes(number: int, picture: Picture, frame: Frame) -> list[str]:
    """Return the alternative texts to follow a map's name, from the longest to the shortest."""
    count = f": {frame.differing_shown:,}"
    if frame.inspection:
        t = frame.inspection.t
        if picture.panels[number].divider is not None:
            return [f" before, t = {t - 1:,}", f" at t = {t - 1:,}", f" t={t - 1}", ""]
        if number == DIFFERENCE:
            return [f"{count} at t = {t:,}", count]
        view = f" · {picture.title}" if picture.title else ""
        return [f"{view} up to t = {t:,}", f" up to t = {t:,}", f" to t={t}", ""]
    if number == DIFFERENCE:
        return [count]
    period = (frame.cycles.period_of_a, frame.cycles.period_of_b)[number]
    parts = [f" · {part}" for part in (picture.title, period and kind_of_cycle(period)) if part]
    suffixes = ["".join(parts[:kept]) for kept in range(len(parts), -1, -1)]
    if period > 1 and frame.spec.model.names:
        suffixes.insert(0, suffixes[0].replace("cycle", "synchronous cycle"))
    return suffixes


def map_title(number: int, picture: Picture, frame: Frame) -> str:
    """Return the most detailed title of a map that fits its width."""
    width = picture.viewport.columns
    suffixes = _suffixes(number, picture, frame)
    titles = (names[number] + suffix for suffix in suffixes for names in (MAP_NAMES, SHORT_MAP_NAMES))
    return next((title for title in titles if len(title) + 4 <= width), SHORT_MAP_NAMES[number] + suffixes[-1])


def divider(number: int, frame: Frame, width: int) -> Line:
    """Return the line that heads the lower half of a map, which shows the time after the inspected step."""
    assert frame.inspection is not None
    t = frame.inspection.t
    texts = [f"after, t = {t:,}", f"after t={t}", f"t={t}"]
    if number == DIFFERENCE:
        texts.insert(0, f"{texts[0]}: {frame.differing_shown:,} differ")
    text = next((text for text in texts if len(text) + 3 <= width), texts[-1])
    return [("─ ", "axis"), (text, "strong"), (" " + "─" * (width - len(text) - 3), "axis")]


def _values_of_inputs(number: int, inspection: Inspection) -> list[str]:
    """Return captions that give the values of the inputs in A or B, since a mark can hide a site or be out of view."""
    assert inspection.step is not None
    values = dict(zip(INPUT_LETTERS, (str(both[number]) for both in inspection.step.inputs), strict=False))
    singly = " ".join(f"{letter}={value}" for letter, value in values.items())
    together = f"{''.join(values)}={''.join(values.values())}"
    t = inspection.t - 1
    verb = "read " if inspection.step.updated else ""
    return [f"{verb}at t = {t:,}: {singly}", f"t={t}: {singly}", f"t={t}: {together}", together]


def _legends_of_labels(panel: Panel, model: Model) -> list[str]:
    """Return a legend for each kind of mark among the labels in view."""
    in_view = panel.sites_in_view
    held = model.held_sites
    kinds = [KINDS_OF_HOLD[value] for value in sorted({held[site] for site in in_view if site in held})]
    legends = [f"{kind.tag} {kind.noun}" for kind in kinds]
    if not (model.coupled_sites or set()).isdisjoint(in_view):
        legends.append(f"{COUPLED_MARK} coupled")
    return legends


def _row_captions(number: int, panel: Panel, frame: Frame, model: Model) -> list[str]:
    """Return the alternative captions under labelled rows. The marks of the labels are explained under A."""
    if number == A and (legends := _legends_of_labels(panel, model)):
        without_tag = legends[0].partition(" ")[2]
        return [*(" · ".join(legends[:kept]) for kept in range(len(legends), 0, -1)), without_tag, *panel.captions]
    if number == B and (inspection := frame.inspection) and inspection.step:
        times = f"t = {inspection.t - 1:,} → {inspection.t:,}"
        return [f"digits: before → after, {times}", f"digits: {times}", times]
    return panel.captions


def map_captions(number: int, panel: Panel, frame: Frame, model: Model, differing_in_view: int | None) -> list[str]:
    """Return the alternative captions of a map. `differing_in_view` is None unless it is a window of Difference."""
    captions = panel.captions
    inspection = frame.inspection
    if panel.title:
        return captions
    if panel.labels:
        return _row_captions(number, panel, frame, model)
    if differing_in_view == 0 and frame.differing_shown:
        return ["none in view · d goes to the next", "none in view · d", "none in view"]
    if differing_in_view:
        count = f"{differing_in_view:,} in view"
        return [*(f"{caption} · {count}" for caption in captions), count]
    if inspection and inspection.step and number != DIFFERENCE and panel.before and inspection.inputs:
        return _values_of_inputs(number, inspection)
    return captions
