"""The annealed models alone."""

from dataclasses import replace
from typing import Any

import numpy as np

from kntui.scenarios.scenario import Scenario
from kntui.studies.steady import SteadyStudy
from kntui_engine.theory.appendix import appendix
from kntui_engine.theory.prediction import caveats, predict

APPENDIX_COLUMNS = ["density", *(f"{letter}_{i}" for letter in "AB" for i in (1, 2, 3)), *(f"p_{i}" for i in range(8))]


class Theory(SteadyStudy):
    kind = "theory"

    def completed(self, scenario: Scenario) -> Scenario:
        return scenario

    def parts(self) -> list[dict[str, Any]]:
        return [self._part(case) for case in self.cases]

    def _part(self, case: Scenario) -> dict[str, Any]:
        spec = case.spec()
        found = [predict(replace(spec, q=q)) for q in case.values("q")]

        def column(name: str) -> Any:
            return np.array([getattr(prediction, name) for prediction in found], float)

        part = {"q": case.values("q"), "q_c": found[0].q_c, "D_annealed": column("distance")}
        part |= {"relaxation_time": column("relaxation_time"), "phase": found[0].phase or ""}
        if spec.rule is not None:
            model = appendix(spec.rule)
            values = (
                [model.density, *model.a, *model.b, *model.frequencies] if model else [None] * len(APPENDIX_COLUMNS)
            )
            part |= {"q_c_pair": found[0].q_c_pair, "D_pair": column("distance_pair")}
            part |= dict(zip(APPENDIX_COLUMNS, values, strict=True)) | {"note": " ".join(caveats(spec))}
        return part
