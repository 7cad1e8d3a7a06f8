"""From a watched pair to a study of it, and from a study back to a pair."""

from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Setting

NOT_CARRIED_OVER = dict.fromkeys(("x", "y", "inset", "guide", "fit_above", "changes", "inspect", "pace"))


def study_of(pair: Scenario, name: str) -> Scenario:
    from kntui.studies.registry import STUDIES  # late, since the studies load numpy

    return STUDIES[name].sized_for(pair.replace(study=name, **NOT_CARRIED_OVER))


def pair_of(study: Scenario, setting: Setting) -> Scenario:
    """The pair with these values, and the first of any other list."""
    values = {name: study.values(name)[0] for name in study.varying} | setting
    return study.replace(**values, **NOT_CARRIED_OVER, study=None, scale=None, realizations=None)


def check_watchable(scenario: Scenario) -> None:
    limits.require_memory_to_watch(scenario.spec())


def study_of_lists(scenario: Scenario) -> Scenario:
    """A pair that has been given a list of values, as the study that compares them."""
    sized = study_of(pair_of(scenario, {}).replace(realizations=scenario.realizations), scenario.shown_as)
    return sized.replace(**{name: getattr(scenario, name) for name in ("q", *scenario.varying)})
