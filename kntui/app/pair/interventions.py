"""The words for held sites: a site held at 0 is a knock-out, and a site held at 1 is an over-expression."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui.studies.run.events import KINDS_OF_HOLD, KindOfHold

if TYPE_CHECKING:
    from kntui_engine.arrays import Words


RELEASE = KindOfHold("release", "released", "")


@dataclass(frozen=True, eq=False)
class Intervention:
    """A change of the held sites, from which a new run continues an earlier run."""

    holds: dict[str, int | None]
    """The new value of each site whose hold has changed, or None if the site was released."""
    earlier_steps: "Words"
    """The last steps of the earlier run, indexed [step, network, word]."""

    @property
    def _kind(self) -> KindOfHold | None:
        """The kind of the change, or None unless exactly one site has changed."""
        if len(self.holds) != 1:
            return None
        (value,) = self.holds.values()
        return RELEASE if value is None else KINDS_OF_HOLD[value]

    @property
    def noun(self) -> str:
        return self._kind.noun if self._kind else "holds"

    @property
    def deeds(self) -> list[str]:
        """What was done to each site, such as "Gata1 knocked out"."""
        kinds = {name: RELEASE if value is None else KINDS_OF_HOLD[value] for name, value in self.holds.items()}
        return [f"{name} {kind.participle}" for name, kind in kinds.items()]

    @property
    def clause(self) -> str:
        """A clause that says what was done, such as "Gata1 is knocked out"."""
        if self._kind:
            return f"{next(iter(self.holds))} is {self._kind.participle}"
        return f"{len(self.holds):,} holds change" if self.holds else "The holds stay as they were"
