"""From a watched pair to a study of it, and from a study back to a pair."""

import math
from typing import Any

from kntui.scenarios.scenario import Scenario

PICTURE = dict.fromkeys(("x", "y", "inset", "guide", "fit_above", "changes"))
SITES_IN_ALL = 2_000_000


def study_of(pair: Scenario, kind: str) -> Scenario:
    """Enough realizations to converge in seconds, unless the user has asked for a number."""
    spec, study = pair.spec(), pair.replace(study=kind, **PICTURE)
    if kind == "critical":
        from kntui_engine.critical.search import default_sizes

        return study.replace(q=None, scale=None, **default_sizes(spec))
    if kind == "sites":
        return study.replace(realizations=pair.realizations if pair.realizations > 1 else 32)
    wanted = min(max(SITES_IN_ALL // spec.n // (8 if kind == "sweep" else 1), 4), 2048)
    study = study.replace(realizations=pair.realizations if pair.realizations > 1 else 1 << wanted.bit_length() - 1)
    if kind == "run":
        return study
    from kntui_engine.theory.prediction import predict

    q_c = predict(spec).q_c
    return study.replace(q=f"0:{min(math.ceil(13 * q_c), 10) if q_c else 10}/10:51", scale=None)


def pair_of(study: Scenario, values: dict[str, Any]) -> Scenario:
    """The pair with these values, and the first of any other list."""
    firsts = {name: study.values(name)[0] for name in study.varying}
    return study.replace(**firsts | values | PICTURE, study=None, scale=None, realizations=None)
