"""The notes of the study `attractors`, which say how its table was found and what the table may lack."""

from collections.abc import Iterator

from kntui.scenarios.parameters import Parameters
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.writing import shell_word
from kntui.text.numbers import counted, percent
from kntui_engine.analysis.attractors.attractor import (
    NO_PERIOD,
    FixedPoints,
    FoundAttractors,
    fewest_steps,
)
from kntui_engine.models.given import listed

TRAP_SPACES = "A trap space is a pattern that the rules cannot leave. Exports mark its changing sites with a *."
SYNCHRONOUS_CYCLES = "The cycles assume that all sites update together, and may vanish with alpha below 1."
MOST_INPUTS_NAMED = 4


def _rough_share(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"about {percent(share)}"


def _sampling_note(found: FoundAttractors, free_inputs: int) -> str:
    note = f"The basins come from {counted(found.starts, 'random start')}."
    if found.unsettled:
        return note
    if found.share_missed:
        note += f" Attractors that they missed probably hold {_rough_share(found.share_missed)} of all states."
    elif found.starts > 3:
        # A share above 3/n escapes n starts with a probability below 5 %.
        note += f" Attractors that they missed probably hold under {300 / found.starts:.2g}% of all states."
    if found.starts < 2**free_inputs:
        note += f" There are at least 2^{free_inputs} attractors, whose basins are too small to measure."
    elif found.share_missed:
        note += " A basin that only one start reached is too small to measure."
    return note


def _unsettled_note(found: FoundAttractors, alpha: float) -> str:
    share = percent(found.unsettled / found.starts, 1)
    note = f"{share} of the starts had not settled within {found.steps:,} steps."
    if len(found.lengths):
        note += " A basin is left empty if they could change it by more than its error."
    least = fewest_steps(alpha) if alpha < 1 else 0
    return f"{note} Raise steps to at least {max(2 * found.steps, least):,}."


def notes_on_search(found: FoundAttractors, case: Scenario, free_inputs: int) -> Iterator[str]:
    """Yield the notes on what the search of one case may have missed."""
    if found.unsettled:
        yield _unsettled_note(found, case.values("alpha")[0])
    if not found.exact and found.unsettled < found.starts:
        yield _sampling_note(found, free_inputs)
    if found.fixed_points is FixedPoints.MORE_EXIST:
        yield f"There are more fixed points than the {(found.lengths == 1).sum():,} that are listed."
    elif found.fixed_points is FixedPoints.UNKNOWN:
        yield "The search for fixed points reached its limit of work, so some may be missing."
    if found.found > len(found.lengths):
        yield f"Of {found.found:,} attractors, only {len(found.lengths):,} are listed, the largest basins first."


def notes_on_rows(found: FoundAttractors, case: Scenario) -> Iterator[str]:
    """Yield the notes that explain the kinds of attractor in one case."""
    if (found.lengths == NO_PERIOD).any():
        yield TRAP_SPACES
    if case.network and (found.lengths > 1).any():
        yield SYNCHRONOUS_CYCLES


def note_on_free_inputs(scenario: Scenario, names: list[str]) -> str:
    """Return the advice to hold the free inputs. Its example repeats the present holds, which the flag replaces."""
    value = Parameters.hold.spelled((*scenario.hold, (names[0], 1)))
    example = "--hold" + ("=" if value.startswith("-") else " ") + shell_word(value)
    inputs = listed(names, MOST_INPUTS_NAMED)
    return f"Free inputs ({inputs}) multiply the attractors. Give them values with hold, as in {example}"
