"""The words for held sites: a site held at 0 is a knock-out, and a site held at 1 is an over-expression."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui.studies.run.events import KindOfHold

if TYPE_CHECKING:
    from kntui_engine.arrays import Words


@dataclass(frozen=True, eq=False)
class Intervention:
    """A change of the held sites, from which a new run continues an earlier run."""

    kinds: dict[str, KindOfHold]
    """What was done to each site whose hold has changed."""
    earlier_steps: "Words"
    """The last steps of the earlier run, indexed [step, network, word]."""

    @property
    def noun(self) -> str:
        return next(iter(self.kinds.values())).noun if len(self.kinds) == 1 else "holds"

    @property
    def clause(self) -> str:
        """A clause that says what was done, such as "Gata1 is knocked out"."""
        if len(self.kinds) == 1:
            ((name, kind),) = self.kinds.items()
            return f"{name} is {kind.participle}"
        return f"{len(self.kinds):,} holds change" if self.kinds else "The holds stay as they were"
