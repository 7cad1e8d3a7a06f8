"""The study `theory`: the predictions of the theories, with no simulation."""

import math
from functools import cached_property
from itertools import zip_longest

import numpy as np

from kntui.results.result import as_columns
from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import NetworkModelColumn
from kntui.studies.study import Study
from kntui_engine.analysis.network_model.influence import sensitivity
from kntui_engine.arrays import Arrays
from kntui_engine.degrees import MEANS
from kntui_engine.spec import PairSpec
from kntui_engine.theory.pair_model import solve_together
from kntui_engine.theory.theories import Theories
from kntui_engine.validity import why_no_network_model

APPENDIX_COLUMNS = ["density", "A_1", "A_2", "A_3", "B_1", "B_2", "B_3", *(f"p_{i}" for i in range(8))]


def _row(spec: PairSpec, theories: Theories) -> dict[str, object]:
    annealed, pair_model, appendix, _ = theories
    row: dict[str, object] = {
        "q": spec.controls.q,
        "q_c": annealed and annealed.q_c,
        "D_annealed": spec.steady_distance(annealed),
        "relaxation_time": annealed and annealed.relaxation_time,
        "phase": annealed.phase if annealed else "",
    }
    if spec.model.has_pair_model:
        row["q_c_pair"] = pair_model and pair_model.q_c
        row["D_pair"] = spec.steady_distance(pair_model)
        values = [appendix.density, *appendix.a, *appendix.b, *appendix.frequencies] if appendix else []
        row |= zip_longest(APPENDIX_COLUMNS, values)
        row["note"] = " ".join(spec.remarks)
    return row


class TheoryStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        if self.scenario.network:
            self._sensitivity = sensitivity(self.scenario.network.rules)
            self.network_columns = [self._steady_column(case) for case in self.cases]

    @classmethod
    def sized_for(cls, pair: Scenario) -> Scenario:
        """Return the plot of q_c against K, or against alpha for a model in which K cannot be chosen."""
        if pair.uses("k"):
            low, high = MEANS[str(pair.degrees)]
            means = {*pair.values("k"), *(quarters / 4 for quarters in range(4 * low + 1, 4 * high + 1))}
            return pair.replace(y="q_c", k=sorted(means), scale=None)
        return pair.replace(y="q_c", alpha=sorted({*(step / 10 for step in range(1, 11)), pair.alpha}), scale=None)

    def completed(self, scenario: Scenario) -> Scenario:
        gaps = [key for key in ("y", "inset") if getattr(scenario, key) == "gap"]
        self.notes += ["A theory measures no D, so it has no gap to plot. The study sweep has one."] * bool(gaps)
        return super().completed(scenario.without(*gaps))

    def _steady_column(self, case: Scenario) -> NetworkModelColumn:
        # The scenario's transient plays no part in this study, so the network model takes the default one.
        spec = case.replace(transient=None).spec()
        column = NetworkModelColumn(spec, self.couplings, lambda model, spec: model.steady(spec.controls))
        column.why_unavailable = why_no_network_model(spec.model, steady_at=spec.controls.alpha)
        return column

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        found = [column.model.q_c for column in self.network_columns if column.model and column.model.knows_q_c]
        if math.inf in found:
            remarks.append(
                "The network model has no q_c: in it, differences grow at the uncoupled sites whatever q is."
            )
        elif None in found:
            remarks.append("The network model has no q_c: in it, a small difference does not grow on average.")
        return remarks

    def parts(self) -> list[Arrays]:
        count = len(self.couplings)
        cases = [slice(number * count, (number + 1) * count) for number in range(len(self.cases))]
        parts = [{name: column[rows] for name, column in self._columns.items()} for rows in cases]
        for part, column in zip(parts, self.network_columns, strict=False):
            model = column.model
            q_c = model.q_c if model and model.q_c != math.inf else None
            part |= as_columns({"q": self.couplings, "q_c_network": q_c, "sensitivity": self._sensitivity})
        return parts

    @cached_property
    def _columns(self) -> Arrays:
        """The annealed theories' columns for all cases."""
        specs = [case.spec().with_q(q) for case in self.cases for q in self.couplings]
        theories = [spec.theories for spec in specs]
        solve_together(each.pair_model for each in theories)
        rows = list(map(_row, specs, theories))
        return {
            name: np.array([row[name] for row in rows], str if isinstance(value, str) else float)
            for name, value in rows[0].items()
        }
