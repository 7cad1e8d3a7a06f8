"""The options that the app starts with, and the origin of the scenario on screen."""

from dataclasses import dataclass, field
from pathlib import Path

from kntui.errors import printable
from kntui.files.decoding import read_text
from kntui.results.result import Result
from kntui.scenarios import limits
from kntui.scenarios.files import holds_rows, scenario_in
from kntui.scenarios.parameters import PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.text.look import Look

DEFAULT_FPS = 15


@dataclass(frozen=True)
class Options:
    look: Look = field(default_factory=Look)
    fps: int = DEFAULT_FPS
    threads: int | None = None
    scheduler: str | None = None
    paused: bool = False
    loop_tour: bool = False
    tour_by_hand: bool = False
    scene: int = 1


@dataclass(frozen=True)
class Origin:
    """The preset or file that a scenario came from, and that scenario before any edit."""

    source: str
    base: Scenario
    saved: Result | None = None
    """The result that the file holds, which is shown when the file is opened."""

    @property
    def name(self) -> str:
        return Path(self.source).stem

    def still_describes(self, scenario: Scenario) -> bool:
        """Return True if the scenario has the original's study, start and physical parameters, ignoring the seed."""
        if scenario.shown_as != self.base.shown_as:
            return False
        names = [parameter.name for parameter in PHYSICAL if parameter.name != "seed"]
        return all(getattr(scenario, name) == getattr(self.base, name) for name in [*names, "start"])

    def description_of(self, scenario: Scenario) -> str:
        """Return the description while it holds. It may speak of the network or the states that its own seed draws."""
        has_its_seed = self.base.seed in (None, scenario.seed)
        return printable(self.base.description) if has_its_seed and self.still_describes(scenario) else ""

    def title_of(self, scenario: Scenario) -> str:
        """Return the title while it holds, and otherwise a title that says which model this is."""
        if self.still_describes(scenario):
            return printable(self.base.title or self.name)
        if scenario.network:
            return f"{printable(self.name)}, edited"
        if scenario.uses("rule"):
            return f"Rule {scenario.rule} on a ring" + (", rewired" if scenario.theta else "")
        if not scenario.uses("k"):
            return scenario.model
        mean = "" if scenario.spec().model.has_one_in_degree else "mean "
        return f"{'Canalizing' if scenario.canalizing else 'Kauffman'} network, {mean}K = {scenario.values('k')[0]:g}"


def read_origin(source: str, path: Path, with_rows: bool = True) -> Origin:
    """Read a file's scenario, and its result if it has one. The history of a pair is replayed, so it needs no rows."""
    file = read_text(path, limits.FILE_BYTES_WITH_NETWORK)
    scenario = scenario_in(file)
    if not with_rows or scenario.study == "pair" or not holds_rows(file):
        return Origin(source, scenario)
    from kntui.output.reading import result_in  # This import is late because it loads numpy.

    return Origin(source, scenario, result_in(file))
