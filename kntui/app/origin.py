"""Where the scenario on screen came from."""

from dataclasses import dataclass
from pathlib import Path

from kntui.errors import printable
from kntui.scenarios.parameters import PHYSICAL
from kntui.scenarios.scenario import Scenario


@dataclass(frozen=True)
class Origin:
    """A preset or a file, and its scenario before any edit."""

    source: str
    base: Scenario

    @property
    def name(self) -> str:
        return Path(self.source).stem

    def still_describes(self, scenario: Scenario) -> bool:
        if scenario.shown_as != self.base.shown_as:
            return False
        names = [parameter.name for parameter in PHYSICAL if parameter.name != "seed"]
        return all(getattr(scenario, name) == getattr(self.base, name) for name in [*names, "start"])

    def title_of(self, scenario: Scenario) -> str:
        if self.still_describes(scenario):
            return printable(self.base.title or self.name)
        return f"{printable(self.name)}, edited"
