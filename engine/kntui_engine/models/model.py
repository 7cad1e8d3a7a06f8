"""The interface that every model implements.

The app needs the models before its first frame. The models therefore import kernels and theories inside their methods,
which keeps numpy and numba out of start-up.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Protocol

from kntui_engine.controls import Controls
from kntui_engine.progress import finish
from kntui_engine.rules.rules import RuleSet

if TYPE_CHECKING:
    from kntui_engine.kernels.pair import PairSimulator
    from kntui_engine.kernels.simulator import Simulator
    from kntui_engine.theory.theories import Theories

MAX_LANES_BYTES = 2**30


class Lane(Protocol):
    """What one pair of a bit-parallel simulator has for itself."""

    @property
    def model(self) -> "Model": ...

    @property
    def controls(self) -> Controls: ...


class Cause(NamedTuple):
    clause: str
    remedy: str = ""
    """A sentence that says how to avoid the effect."""


@dataclass(frozen=True)
class Model(ABC):
    """A kind of network. The fields are the model's parameters, under the names that they have in a scenario."""

    name: ClassVar[str]
    """The value of a scenario's `model` that selects this model."""
    implied_by: ClassVar[str | None] = None
    """A parameter that selects this model whenever a scenario gives it."""
    how_to_choose: ClassVar[str]
    """The advice shown to a user who gave one of this model's parameters to another model."""
    sites_are_alike: ClassVar[bool] = False
    """True if all sites follow the same rule."""
    has_pair_model: ClassVar[bool] = False
    """True if results have columns for the pair model, which are empty where it does not hold."""

    n: int

    @classmethod
    def parameters(cls) -> list[str]:
        return [field.name for field in fields(cls) if field.init]

    @property
    @abstractmethod
    def most_inputs(self) -> int:
        """The largest in-degree of any site."""

    @property
    @abstractmethod
    def mean_inputs(self) -> float:
        """The mean in-degree, which sets the cost of a step and how fast a difference can spread."""

    @property
    def has_one_in_degree(self) -> bool:
        """True if the model gives every site the same number of inputs."""
        return False

    @property
    def drawn_entries(self) -> int:
        """The expected number of entries in all the truth tables that a realization draws."""
        return 0

    @property
    def neighbourhoods(self) -> int:
        """The number of states of a site's inputs that all sites have in common."""
        return 1 << self.most_inputs if self.has_one_in_degree else 0

    @property
    def names(self) -> Sequence[str] | None:
        """The names of the sites, or None if the sites only have numbers."""
        return None

    @property
    def held_sites(self) -> dict[int, int]:
        """The value of each site that is held fixed in both networks, by site number."""
        return {}

    @property
    def coupled_sites(self) -> set[int] | None:
        """The sites on which the coupling acts, or None if it acts on all sites."""
        return None

    @property
    def rewired(self) -> float:
        """The share of inputs that do not come from a site's neighbours on a ring."""
        return 1.0

    @property
    def on_ring(self) -> bool:
        """True if sites with neighbouring numbers tend to be wired to each other."""
        return self.rewired < 1

    # The following methods create the model's simulators.

    @abstractmethod
    def pair(self, controls: Controls, transient: int, seed: int, trail_depth: int = 0) -> "PairSimulator":
        """Return a simulator of one realization, which remembers its last `trail_depth` steps."""

    @abstractmethod
    def lanes(self, groups: Sequence[Sequence[Lane]], transient: int, seed: int) -> "Simulator":
        """Return a bit-parallel simulator that steps several pairs at once, whose models must have this `wiring`."""

    @property
    def wiring(self) -> Hashable:
        """A value that is equal for all models whose pairs can share the lanes of one simulator."""
        return self

    def groups_per_block(self, group_size: int) -> int:
        """Return the number of independent groups of pairs that the bit-parallel kernel can step at once."""
        return 1

    @abstractmethod
    def suits_lanes(self, count: int) -> bool:
        """Return True if `count` pairs run faster together, as lanes, than one at a time."""

    def realization(self, seed: int) -> RuleSet:
        """Return the network of the single pair that has this seed."""
        pair = self.pair(Controls(), 0, seed)
        finish(pair.build())
        return pair.rules()

    def group_size(self, most: int) -> int:
        """Return the most efficient number of pairs to step as one group, which is at most `most`."""
        return min(most, 64)

    # The following methods estimate the time and the memory that the simulators need.

    @abstractmethod
    def cost_per_site(self, lanes: int) -> float:
        """Return the approximate time to step one site of `lanes` pairs at once.

        The unit is the time for one site of a single Kauffman pair at K = 3.
        """

    @property
    def reads_per_step(self) -> int:
        """The number of inputs that one step of one pair reads."""
        return round(self.n * self.mean_inputs)

    @abstractmethod
    def pair_bytes(self, trail_depth: int = 0) -> int: ...

    @abstractmethod
    def lanes_bytes(self, count: int) -> int:
        """Return the bytes needed to step `count` pairs at once."""

    # The following methods give the model's theories, and remarks for the user.

    def theories(self, controls: Controls) -> "Theories":
        """Return the annealed theories of a random wiring under these controls. A model has none by default."""
        from kntui_engine.theory.theories import Theories

        return Theories()

    def remarks(self, controls: Controls) -> list[str]:
        """Return sentences for the user, such as one that says why a theory is undefined."""
        return []

    def how_states_merge(self, controls: Controls, transient: int) -> Cause:
        """Explain how A and B can have become equal during the transient."""
        return Cause("the rules alone made them equal", "Set transient to 0 to start them apart.")
