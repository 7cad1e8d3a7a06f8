"""What a sweep can plot: the choices of a scenario's `y` and `inset`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Setting, main_distance
from kntui_engine.arrays import Arrays, Floats


@dataclass(frozen=True)
class Curve:
    """The rows in which only the parameter `against` varies, in its order."""

    scenario: Scenario
    against: str
    setting: Setting
    columns: Arrays

    @property
    def distance(self) -> Floats:
        """Measured if the study measures, and else predicted."""
        return main_distance(self.columns)


def steady_predictions(scenario: Scenario, name: str, values: Iterable[float], **fixed: float) -> Arrays:
    """Each theory's D* as one parameter takes these values."""
    found = [scenario.spec(**{name: value} | fixed).theories for value in values]
    columns: Arrays = {"D_annealed": np.array([prediction.distance for prediction in found], float)}
    if scenario.spec().theories.pair_model:
        columns["D_pair"] = np.array([prediction.distance_pair for prediction in found], float)
    return columns


class Quantity(ABC):
    label: ClassVar[str]
    shows_theories: ClassVar[bool] = False

    def label_in(self, simulated: bool) -> str:
        return self.label

    def name_in(self, simulated: bool) -> str:
        """For a title."""
        return self.label

    @abstractmethod
    def values(self, curve: Curve) -> Floats: ...

    def errors(self, curve: Curve) -> Floats | None:
        return curve.columns.get("D_sem")


class Distance(Quantity):
    label = "<D>"
    shows_theories = True

    def label_in(self, simulated: bool) -> str:
        return self.label if simulated else "D*"

    def name_in(self, simulated: bool) -> str:
        return "Mean distance <D>" if simulated else "Annealed distance D*"

    def values(self, curve: Curve) -> Floats:
        return curve.distance


class Gap(Quantity):
    label = "D* - <D>"

    def name_in(self, simulated: bool) -> str:
        return f"Gap {self.label}"

    def values(self, curve: Curve) -> Floats:
        gap: Floats = curve.columns["D_annealed"] - curve.distance
        return gap


class NoiseShift(Quantity):
    label = "D*(eta) - D*(0)"

    def values(self, curve: Curve) -> Floats:
        positions = curve.columns[curve.against].tolist()
        noiseless = steady_predictions(curve.scenario, curve.against, positions, **curve.setting | {"eta": 0.0})
        shift: Floats = curve.columns["D_annealed"] - noiseless["D_annealed"]
        return shift

    def errors(self, curve: Curve) -> None:
        return None


QUANTITIES: dict[str, Quantity] = {"D": Distance(), "gap": Gap(), "noise_shift": NoiseShift()}
