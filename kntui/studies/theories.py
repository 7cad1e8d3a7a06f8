"""Where the theories may be shown. They assume random wiring, so they say nothing about a ring."""

from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import row_setting
from kntui.studies.result import Result

THEORY_COLUMNS = ("D_annealed", "D_pair")


def theories_hold(scenario: Scenario, **setting: float) -> bool:
    return not scenario.spec(**setting).model.on_ring


def theories_hold_in_row(result: Result, row: int) -> bool:
    return result.scenario is None or theories_hold(result.scenario, **row_setting(result, row))


def theory_proviso(scenario: Scenario) -> str:
    """What follows a theory's name wherever it could be taken for the theory of a ring."""
    hold_for_all = all(theories_hold(scenario, theta=theta) for theta in scenario.values("theta"))
    return "" if hold_for_all else " for theta=1"
