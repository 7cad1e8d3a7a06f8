"""The quantities that a sweep can plot, which are the choices for a scenario's `y` and `inset`."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from kntui.studies.steady import Curve, steady_predictions
from kntui_engine.arrays import Floats


class Quantity(ABC):
    label: ClassVar[str]
    shows_theories: ClassVar[bool] = False

    def label_in(self, simulated: bool) -> str:
        """Return the axis label, in a chart of either simulated or predicted values."""
        return self.label

    def name_in(self, simulated: bool) -> str:
        """Return the quantity's name for a chart's title."""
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
    """The annealed model's steady distance minus the measured distance."""

    label = "D* - <D>"

    def name_in(self, simulated: bool) -> str:
        return f"Gap {self.label}"

    def values(self, curve: Curve) -> Floats:
        gap: Floats = curve.columns["D_annealed"] - curve.distance
        return gap


class NoiseShift(Quantity):
    """The change that noise causes in the annealed model's steady distance."""

    label = "D*(eta) - D*(0)"

    def values(self, curve: Curve) -> Floats:
        positions = curve.columns[curve.against].tolist()
        noiseless = steady_predictions(curve.scenario, curve.against, positions, **curve.setting | {"eta": 0.0})
        shift: Floats = curve.columns["D_annealed"] - noiseless["D_annealed"]
        return shift

    def errors(self, curve: Curve) -> None:
        return None


class CriticalCoupling(Quantity):
    """The annealed model's q_c, or the network model's for a given network. It is 0 in the frozen phase."""

    label = "q_c"

    def name_in(self, simulated: bool) -> str:
        return "Critical coupling q_c"

    def values(self, curve: Curve) -> Floats:
        if "q_c_network" in curve.columns:
            return curve.columns["q_c_network"]
        return np.where(curve.columns["phase"] == "frozen", 0, curve.columns["q_c"])


QUANTITIES: dict[str, Quantity] = {
    "D": Distance(),
    "gap": Gap(),
    "noise_shift": NoiseShift(),
    "q_c": CriticalCoupling(),
}
