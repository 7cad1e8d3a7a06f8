"""The study `theory`: the predictions of the theories, with no simulation."""

import math

import numpy as np

from kntui.results.result import as_columns
from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import NetworkModelColumn
from kntui.studies.steady.curves import steady_predictions
from kntui.studies.study import Study
from kntui_engine.analysis.network_model.influence import sensitivity
from kntui_engine.arrays import Arrays
from kntui_engine.theory.appendix import Appendix
from kntui_engine.validity import why_no_network_model

APPENDIX_COLUMNS = ["density", "A_1", "A_2", "A_3", "B_1", "B_2", "B_3", *(f"p_{i}" for i in range(8))]


def _appendix_columns(appendix: Appendix | None) -> dict[str, float | None]:
    if appendix is None:
        return dict.fromkeys(APPENDIX_COLUMNS)
    values = [appendix.density, *appendix.a, *appendix.b, *appendix.frequencies]
    return dict(zip(APPENDIX_COLUMNS, values, strict=True))


class TheoryStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        if self.scenario.network:
            self._sensitivity = sensitivity(self.scenario.network.rules)
            self.network_columns = [self._steady_column(case) for case in self.cases]

    def _steady_column(self, case: Scenario) -> NetworkModelColumn:
        # The scenario's transient plays no part in this study, so the network model takes the default one.
        spec = case.replace(transient=None).spec()
        column = NetworkModelColumn(spec, self.couplings, lambda model, controls: model.steady(controls))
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
        parts = [self._part(case) for case in self.cases]
        for part, column in zip(parts, self.network_columns, strict=False):
            model = column.model
            q_c = model.q_c if model and model.q_c != math.inf else None
            part |= as_columns({"q": self.couplings, "q_c_network": q_c, "sensitivity": self._sensitivity})
        return parts

    def _part(self, case: Scenario) -> Arrays:
        spec = case.spec()
        annealed, pair_model, appendix, _ = spec.theories
        maps = [case.spec(q=q).theories.annealed for q in self.couplings]
        steady = steady_predictions(case, "q", self.couplings)
        part: dict[str, object] = {
            "q": self.couplings,
            "q_c": annealed and annealed.q_c,
            "D_annealed": steady["D_annealed"],
            "relaxation_time": np.array([each and each.relaxation_time for each in maps], float),
            "phase": annealed.phase if annealed else "",
        }
        if spec.model.has_pair_model:
            part["q_c_pair"] = pair_model and pair_model.q_c
            part["D_pair"] = steady["D_pair"]
            part |= _appendix_columns(appendix)
            part["note"] = " ".join(spec.remarks)
        return as_columns(part)
