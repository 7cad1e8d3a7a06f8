"""Deriving a study from a watched pair."""

from kntui.registry import STUDIES
from kntui.scenarios.derived import NOT_CARRIED_OVER, pair_of
from kntui.scenarios.scenario import Scenario


def study_of(pair: Scenario, name: str) -> Scenario:
    """Return the scenario of the named study, for a pair that is being watched."""
    from kntui.studies.study import study_class  # This import is late because the studies load numpy.

    if STUDIES[name].why_no_flip:
        pair = pair.without("flip")
    return study_class(name).sized_for(pair.cases()[0].replace(study=name, **NOT_CARRIED_OVER))


def study_of_lists(scenario: Scenario) -> Scenario:
    """Return the study that compares the values of a list which the user has typed for a watched pair."""
    pair = pair_of(scenario, {}).replace(realizations=scenario.cases()[0].realizations)
    sized = study_of(pair, scenario.shown_as)
    return sized.replace(**{name: getattr(scenario, name) for name in ("q", *scenario.varying)})
