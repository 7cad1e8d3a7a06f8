"""The annealed models alone."""

import numpy as np

from kntui.scenarios.scenario import Scenario
from kntui.studies.result import as_columns
from kntui.studies.steady import SteadyStudy
from kntui_engine.arrays import Arrays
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
    explanation = "D* is the share of differing sites at which the annealed model settles."
    unused = frozenset({"n", "transient", "steps", "settle", "realizations", "seed"})
    needs_an_inset = True
    simulated = False

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario

    def parts(self) -> list[Arrays]:
        return [self._part(case) for case in self.cases]

    def _part(self, case: Scenario) -> Arrays:
        spec = case.spec()
        found = [case.spec(q=q).theories.predict() for q in self.couplings]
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
