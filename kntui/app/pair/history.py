"""The history of the watched pair, as a result to export."""

from dataclasses import replace

from kntui.app.pair.frame import Frame
from kntui.app.pair.time_axis import SHORTEST_SPAN, STEPS_BEFORE, shown_times
from kntui.results.result import Result
from kntui.scenarios.scenario import Scenario
from kntui.studies.run.events import named_changes
from kntui.studies.run.genes import gene_history
from kntui.studies.run.replay import history_result
from kntui_engine.simulate.pair.course import unpacked


def _events(frame: Frame) -> list[tuple[float, str]]:
    controls = frame.spec.controls
    holds = frame.intervention.kinds if frame.intervention else {}
    opening = [f"{name} {kind.participle}" for name, kind in holds.items()]
    if controls.q:
        opening.append(f"{'B copies A' if controls.drive else 'coupled'} with q = {controls.q:g}")
    if controls.eta:
        opening.append(f"noise of {controls.eta:g}")
    changes = named_changes(controls, frame.changes, SHORTEST_SPAN)
    return [(0.0, ", ".join(opening))] * bool(opening) + [(t, text.replace("=", " = ")) for t, text in changes]


def history_of(scenario: Scenario, frame: Frame) -> Result | None:
    """Return D at every time since the pair started from `scenario`, and the genes up to where D(t)'s axis ends."""
    if not frame.trace:
        return None
    result = history_result(scenario, frame.trace, frame.changes)
    if not frame.course:
        return result
    start, end = shown_times(frame, is_log=False)
    times, steps = frame.course.between(min(start, -STEPS_BEFORE), end)
    events = [(t, text) for t, text in _events(frame) if times[0] <= t <= times[-1]]
    return replace(result, details=gene_history(frame.spec.model, times, unpacked(steps, frame.spec.n), events))
