"""What all studies share: the scenario's cases, their ensembles, and the table so far."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from kntui.charts.chart import Chart
from kntui.scenarios.scenario import Scenario
from kntui.studies.table import Table, stacked
from kntui.text.numbers import format_number
from kntui_engine.theory.prediction import caveats

if TYPE_CHECKING:
    from kntui_engine.ensembles.batch import Batch
    from kntui_engine.ensembles.ensemble import Ensemble

DISPLAY_KEYS = ("scale", "x", "y", "inset", "guide", "fit_above")
LETTERS = {"n": "N", "k": "K"}


class Study(ABC):
    kind: ClassVar[str]

    def __init__(self, scenario: Scenario) -> None:
        if scenario.study not in ("pair", self.kind):  # another study's picture makes no sense for this one
            scenario = scenario.replace(**dict.fromkeys(DISPLAY_KEYS))
        self.notes: list[str] = []
        if scenario.changes:
            self.notes.append("The scenario's changes apply to a single pair's run, so they are left out here.")
        self.scenario = self.completed(scenario.replace(study=self.kind, changes=None))
        self.cases = self.scenario.cases()
        self.ensembles: Sequence[Ensemble] = []
        self.stage = ""

    def completed(self, scenario: Scenario) -> Scenario:
        """With this study's own defaults, and a seed."""
        return scenario.seeded()

    def batches(self) -> Iterator["Batch"]:
        """The work. Each batch must have run before the next is asked for."""
        from kntui_engine.ensembles.batch import Batch

        yield Batch(self.ensembles)

    @property
    def expected_cost(self) -> float:
        return next(self.batches()).cost

    def own_work(self) -> Iterator[float]:
        """Work that is not made of blocks. Yields the share that is done."""
        return iter(())

    @abstractmethod
    def parts(self) -> list[dict[str, Any]]:
        """The columns of each case."""

    @abstractmethod
    def charts(self, parts: list[dict[str, Any]]) -> list[Chart]: ...

    def fits(self, parts: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return []

    def remarks(self) -> list[str]:
        return [caveat for case in self.cases for caveat in caveats(case.spec())]

    def table(self) -> Table:
        """Of all that has arrived so far."""
        parts = self.parts()
        columns = stacked([self.varied(case) | part for case, part in zip(self.cases, parts, strict=True)])
        notes = list(dict.fromkeys(self.notes + self.remarks()))
        return Table(columns, self.scenario, notes, self.fits(parts), lambda: self.charts(parts))

    def varied(self, case: Scenario) -> dict[str, Any]:
        """What sets this case apart from the others."""
        return {name: getattr(case, name) for name in self.scenario.varying if name != "q"}


def label_of(values: dict[str, Any]) -> str:
    return " ".join(
        f"{LETTERS.get(name, name)}={value if isinstance(value, int) else format_number(value)}"
        for name, value in values.items()
    )


def create(kind: str, scenario: Scenario) -> Study:
    """Each study is a module, loaded on demand so that theory needs no numba."""
    if kind == "run" and scenario.changes and scenario.realizations == 1 and not scenario.varying:
        kind = "replay"
    study: Study = getattr(import_module(f"kntui.studies.{kind}"), kind.capitalize())(scenario)
    return study
