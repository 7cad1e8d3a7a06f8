"""From a watched pair to a study of it, and from a study back to a pair."""

from typing import Any

from kntui.scenarios.scenario import Scenario

PICTURE = dict.fromkeys(("x", "y", "inset", "guide", "fit_above", "changes"))
SITES_IN_ALL = 2_000_000


def study_of(pair: Scenario, kind: str) -> Scenario:
    """Enough realizations to converge in seconds, unless the user has asked for a number."""
    spec, study = pair.spec(), pair.replace(study=kind, **PICTURE)
    if kind == "critical":
        return study.replace(q=None, n=None, scale=None)
    if kind == "sites":
        return study.replace(realizations=pair.realizations if pair.realizations > 1 else 32)
    wanted = SITES_IN_ALL // spec.n // (8 if kind == "sweep" else 1)
    study = study.replace(realizations=pair.realizations if pair.realizations > 1 else min(max(wanted, 4), 2048))
    return study.replace(q="0:1:51", scale=None) if kind == "sweep" else study


def pair_of(study: Scenario, values: dict[str, Any]) -> Scenario:
    """The pair with these values, and the first of any other list."""
    firsts = {name: study.values(name)[0] for name in study.varying}
    return study.replace(**firsts | values | PICTURE, study=None, scale=None, realizations=None)
