"""The notes under a table of driver sets, which say what the search has shown and what it has not."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import counted, percent
from kntui_engine.analysis.drivers.driver_set import ENOUGH, Method, SetStatus

if TYPE_CHECKING:
    from kntui_engine.analysis.drivers.search import DriverSearch

THESE_CELLS = " This holds for these two cells, and does not show that a knock-out cures others."
SHARE_WORTH_A_NOTE = 0.1
"""The share of pairs that are equal from the start, above which they visibly flatter a set."""


def verdict(search: "DriverSearch", case: Scenario) -> str:
    """Return the finding, and its reach. A set that leads one cell may do nothing for cells in other states."""
    found_a_set = search.sets[0].sites and search.sets[0].is_enough
    return _finding(search, case) + (THESE_CELLS if found_a_set and case.start and case.network else "")


def _finding(search: "DriverSearch", case: Scenario) -> str:
    """Return what a finished search has shown, which follows from the status of its first set."""
    best = search.sets[0]
    status = search.status_of(best)
    within = f"within {counted(case.steps, 'step')}"
    if status is SetStatus.NOT_ENOUGH:
        return _about_failure(search.share_with_all_sites, within)
    if not best.sites:
        share = f" in {percent(best.share, 1)} of the pairs" * (best.share < 1)
        fate = f"become equal by themselves {within}{share}" if share or best.median_time else "are equal without it"
        return f"No coupling is needed: A and B {fate}."
    size = counted(len(best.sites), "site")
    if status is SetStatus.SMALLEST:
        others = "" if search.has_all_smallest else " There may be other sets of this size."
        return f"The smallest set that is enough has {size}.{others}"
    tried = f" Every set of up to {counted(search.failed_up_to, 'site')} fails." if search.failed_up_to else ""
    return f"A set of {size} is enough, but a smaller set may exist.{tried}"


def _about_failure(share_with_all_sites: float | None, within: str) -> str:
    """Say only what was tried. More coupling is not always better, so another set may still be enough."""
    sentence = f"No set that was tried makes {ENOUGH:.0%} of the pairs equal {within}."
    if share_with_all_sites is not None and share_with_all_sites < ENOUGH:
        sentence += f" Coupling all sites reaches {percent(share_with_all_sites, 1)}."
    return f"{sentence} Try a higher q or more steps."


def about_the_measurement(search: "DriverSearch", case: Scenario) -> Iterator[str]:
    """Yield the sentences that say on which pairs the sets were measured."""
    if search.trials.is_deterministic:
        return
    yield f"After the search, each set was measured in {counted(case.realizations, 'new run')}."
    if SHARE_WORTH_A_NOTE < search.share_equal_at_start < ENOUGH:
        advice = " Set transient to 0 to start them apart." if case.transient else ""
        yield (
            f"{percent(search.share_equal_at_start)} of the pairs were equal before any coupling, and count as "
            f"synchronized at time 0.{advice}"
        )
    if case.q != 1 and any(not found.is_enough for found in search.found if found.method is Method.LOOPS):
        yield "Cutting every loop is a guarantee only at q = 1."
