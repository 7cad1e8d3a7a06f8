"""The theories alone."""

import math
from collections.abc import Iterator

import numpy as np

from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import NetworkModelColumn
from kntui.studies.result import as_columns
from kntui.studies.steady import SteadyStudy
from kntui_engine.arrays import Arrays
from kntui_engine.network_model.prediction import why_unavailable
from kntui_engine.theory.appendix import Appendix

APPENDIX_COLUMNS = ["density", "A_1", "A_2", "A_3", "B_1", "B_2", "B_3", *(f"p_{i}" for i in range(8))]


def _appendix_columns(appendix: Appendix | None) -> dict[str, float | None]:
    if appendix is None:
        return dict.fromkeys(APPENDIX_COLUMNS)
    values = [appendix.density, *appendix.a, *appendix.b, *appendix.frequencies]
    return dict(zip(APPENDIX_COLUMNS, values, strict=True))


class Theory(SteadyStudy):
    name = "theory"
    heading = "Theory"
    explanation = "D* is the share of differing sites at which the model settles."
    unused = frozenset({"n", "transient", "steps", "settle", "realizations", "seed"})
    needs_an_inset = True
    simulated = False

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.network_theories = self.theories_of_given(1)

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario

    def theories_of_given(self, width: int) -> list[NetworkModelColumn]:
        """After the usual transient, since that plays no part here."""
        specs = [case.replace(transient=None).spec() for case in self.cases if case.network]
        return [NetworkModelColumn(spec, self.couplings, width, why_unavailable(spec.model)) for spec in specs]

    def work_out(self, theory: NetworkModelColumn) -> Iterator[None]:
        return theory.steady_values()

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        if any(theory.q_c == math.inf for theory in self.network_theories):
            remarks.append("q_c_network is empty, since differences grow in the uncoupled sites whatever q is.")
        elif any(theory.q_c is None and theory.sensitivity is not None for theory in self.network_theories):
            remarks.append("q_c_network is empty, since a small difference does not grow in this network.")
        return remarks

    def parts(self) -> list[Arrays]:
        parts = [self._part(case) for case in self.cases]
        for part, theory in zip(parts, self.network_theories, strict=False):
            q_c = None if theory.q_c == math.inf else theory.q_c
            part |= as_columns({"q": self.couplings, "q_c_network": q_c, "sensitivity": theory.sensitivity})
        return parts

    def _part(self, case: Scenario) -> Arrays:
        spec = case.spec()
        found = [case.spec(q=q).theories for q in self.couplings]
        part: dict[str, object] = {
            "q": self.couplings,
            "q_c": found[0].q_c,
            "D_annealed": np.array([prediction.distance for prediction in found], float),
            "relaxation_time": np.array([prediction.relaxation_time for prediction in found], float),
            "phase": found[0].phase or "",
        }
        if spec.theories.pair_model:
            part["q_c_pair"] = found[0].q_c_pair
            part["D_pair"] = np.array([prediction.distance_pair for prediction in found], float)
            part |= _appendix_columns(spec.theories.appendix)
            part["note"] = " ".join(spec.model.caveats())
        return as_columns(part)
