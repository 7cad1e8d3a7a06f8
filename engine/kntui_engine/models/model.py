"""What every model must say about itself.

The app needs the models before its first frame. So they import kernels and theories inside their methods,
which keeps numpy and numba out of start-up.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, ClassVar

from kntui_engine.controls import Controls
from kntui_engine.networks.rules import RuleSet

if TYPE_CHECKING:
    from kntui_engine.kernels.pair import PairSimulator
    from kntui_engine.kernels.simulator import Simulator
    from kntui_engine.theory.theories import Theories

MAX_LANES_BYTES = 2**30


@dataclass(frozen=True)
class Model(ABC):
    """A kind of network. Its fields are its parameters, under the names that they have in a scenario."""

    name: ClassVar[str]
    """The value of a scenario's `model`."""
    implied_by: ClassVar[str | None] = None
    """A parameter that chooses this model just by being given."""
    how_to_choose: ClassVar[str]
    """Advice for someone who gave one of this model's parameters to another model."""
    sites_are_alike: ClassVar[bool] = False
    """Whether one rule serves all sites."""
    groups_per_block: ClassVar[int] = 1
    """How many independent groups of pairs its lanes can step at once."""

    n: int

    @classmethod
    def parameters(cls) -> list[str]:
        return [field.name for field in fields(cls) if field.init]

    @property
    @abstractmethod
    def inputs_per_site(self) -> int:
        """The most that any site has."""

    @property
    def neighbourhoods(self) -> int:
        """How many patterns a site's inputs can show; 0 if that is not the same for all sites."""
        return 1 << self.inputs_per_site

    @property
    def names(self) -> Sequence[str] | None:
        """Of the sites, unless they only have numbers."""
        return None

    @property
    def held_sites(self) -> dict[int, int]:
        """Those that keep a value in both networks."""
        return {}

    @property
    def coupled_sites(self) -> set[int] | None:
        """None for all."""
        return None

    @property
    def rewired(self) -> float:
        """The share of inputs that do not come from a site's neighbours on a ring."""
        return 1.0

    @property
    def on_ring(self) -> bool:
        """Whether sites with neighbouring numbers tend to be wired to each other."""
        return self.rewired < 1

    # Its kernels

    @abstractmethod
    def pair(self, controls: Controls, transient: int, seed: int, trail_depth: int = 0) -> "PairSimulator":
        """One realization, which remembers its last `trail_depth` steps."""

    @abstractmethod
    def lanes(self, groups: Sequence[Sequence[float]], controls: Controls, transient: int, seed: int) -> "Simulator":
        """Several realizations that are stepped at once. `groups` holds the q of each, in place of the controls'."""

    @abstractmethod
    def suits_lanes(self, count: int) -> bool:
        """Whether that many pairs run faster at once than one by one."""

    def realization(self, seed: int) -> RuleSet:
        """The network of the one pair that has this seed."""
        pair = self.pair(Controls(), 0, seed)
        for _ in pair.build():
            pass
        return pair.rules()

    def group_size(self, most: int) -> int:
        """How many pairs are best stepped as one group, of at most that many."""
        return min(most, 64)

    # What they cost

    @abstractmethod
    def cost_per_site(self, lanes: int) -> float:
        """The time to step a site of that many pairs at once, roughly. One Kauffman pair at K = 3 takes 1."""

    @property
    def reads_per_step(self) -> int:
        """Of one pair."""
        return self.n * self.inputs_per_site

    @abstractmethod
    def pair_bytes(self, trail_depth: int = 0) -> int: ...

    @abstractmethod
    def lanes_bytes(self, count: int) -> int:
        """For that many pairs at once."""

    # Its theories

    def theories(self, controls: Controls) -> "Theories":
        """None at all, unless the model names them."""
        from kntui_engine.theory.theories import Theories

        return Theories()

    def caveats(self) -> list[str]:
        """Sentences on what to keep in mind, such as a theory that is undefined or does not apply."""
        return []

    def why_equal_at_start(self, transient: int) -> str:
        """How A and B can have become equal with no coupling."""
        return "both fell into the same cycle on their own" if transient else "they were drawn equal, by chance"
