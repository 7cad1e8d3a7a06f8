"""The notes under a table of driver sets, which say what the search has shown and what it has not."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import counted, percent
from kntui_engine.analysis.drivers.driver_set import ENOUGH, DriverSet, Method

if TYPE_CHECKING:
    from kntui_engine.analysis.drivers.search import DriverSearch

SHARE_WORTH_A_NOTE = 0.1
"""The share of pairs that are equal from the start, above which they visibly flatter a set."""


def verdict(search: "DriverSearch", case: Scenario) -> Iterator[str]:
    """Yield the sentences that say whether a finished search has found the smallest sets."""
    best = search.sets[0]
    smallest = [found for found in search.sets if found.method is Method.EXHAUSTIVE]
    has_pruned_sets = any(found.method is Method.PRUNED for found in search.sets)
    within = f"within {counted(case.steps, 'step')}"
    if smallest and not smallest[0].sites:
        yield f"No coupling is needed: A and B {_by_themselves(smallest[0], within)}."
    elif smallest:
        yield _about_smallest(len(smallest[0].sites), len(search.required))
        if not search.has_all_smallest:
            yield f"There may be more such sets than the {len(smallest)} that are listed."
    elif not has_pruned_sets and search.share_with_all_sites is not None:
        yield (
            f"No set works: with all sites coupled, {percent(search.share_with_all_sites, 1)} of the pairs "
            f"become equal {within}, and {ENOUGH:.0%} are needed. Raise q or steps."
        )
    elif len(best.sites) == 1:
        yield "One site is enough, and without coupling A and B can stay apart. Other sites may do as well."
    elif search.failed_up_to:
        yield _after_failed_sizes(search.failed_up_to, best, len(search.required))
    else:
        yield "These sets come from a search that did not try every set, so a smaller set may exist."


def _by_themselves(empty_set: DriverSet, within: str) -> str:
    if empty_set.share < 1:
        return f"become equal by themselves {within} in {percent(empty_set.share, 1)} of the pairs"
    return f"become equal by themselves {within}" if empty_set.median_time else "are equal without it"


def _about_inputs(count: int) -> str:
    return f"A set must contain the {counted(count, 'free input')} in which A and B differ."


def _about_smallest(size: int, inputs: int) -> str:
    needed = f"The smallest size that works is {counted(size, 'site')}."
    if size == inputs:
        return f"{needed} {_about_inputs(inputs)}"
    if inputs:
        return f"{needed} {_about_inputs(inputs)} Every smaller set that does so was tried and failed."
    if size == 1:
        return f"{needed} Without coupling, A and B can stay apart."
    return f"{needed} Every smaller set was tried and failed."


def _after_failed_sizes(failed_up_to: int, best: DriverSet, inputs: int) -> str:
    if failed_up_to < inputs:
        failed = _about_inputs(inputs)
    elif inputs:
        failed = (
            f"{_about_inputs(inputs)} Every such set of up to {counted(failed_up_to, 'site')} was tried and failed."
        )
    else:
        failed = f"Every set of up to {counted(failed_up_to, 'site')} was tried and failed."
    if len(best.sites) == failed_up_to + 1:
        return f"{failed} There may be other sets of {len(best.sites)}."
    return f"{failed} Larger sets were only searched, so a smaller set than these may exist."


def about_the_measurement(search: "DriverSearch", case: Scenario) -> Iterator[str]:
    """Yield the sentences that say on which pairs the sets were measured."""
    if search.trials.is_deterministic:
        yield "The sets hold for this one pair of start states."
        return
    if case.spec().has_whole_start:
        yield f"After the search, each set was measured on {counted(case.realizations, 'new run')} from this start."
    else:
        apart = ", apart from the sites that start names" if case.start else ""
        yield f"Each set was measured on {counted(case.realizations, 'new pair')} with random starts{apart}."
    if SHARE_WORTH_A_NOTE < search.share_equal_at_start < ENOUGH:
        advice = " Set transient to 0 to start them apart." if case.transient else ""
        yield (
            f"{percent(search.share_equal_at_start)} of the pairs were equal before any coupling, and count as "
            f"synchronized at time 0.{advice}"
        )
    if case.q != 1 and any(found.share < ENOUGH for found in search.found if found.method is Method.LOOPS):
        yield "Cutting every loop is a guarantee only at q = 1."
