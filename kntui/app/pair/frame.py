"""The frame that the simulation's thread publishes."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import TYPE_CHECKING

from kntui.app.pair.interventions import Intervention
from kntui.app.pair.maps.picture import Picture, Placement, Viewport
from kntui_engine.controls import Change, Controls
from kntui_engine.simulate.pair.inspection import Cycles, Inspection, WiringSnapshot
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui_engine.arrays import Words
    from kntui_engine.simulate.pair.course import Course
    from kntui_engine.simulate.pair.history import Trace

MOST_SITES_WIRED = 16
"""The number of sites in the largest network that gets a wiring diagram."""
STEPS_FOR_A_MEAN = 30
"""The number of steps after a change from which the mean of D says something."""


class Phase(Enum):
    LOADING = auto()
    BUILDING = auto()
    TRANSIENT = auto()
    READY = auto()
    FAILED = auto()


@dataclass(frozen=True)
class Frame:
    """A watched pair at one moment."""

    run: int
    """The number of the run, by which the screen recognizes a frame of an earlier pair."""
    spec: PairSpec
    """The pair's specification at the start of the run, without any later change of the controls."""
    phase: Phase = Phase.LOADING
    progress: float = 0.0
    problem: str = ""
    t: int = 0
    differing: int = 0
    latest_counts: tuple[int, ...] = ()
    """The numbers of differing sites in the latest steps, since the controls last changed."""
    equal_since: int | None = None
    q_when_equal: float = 0.0
    changes: tuple[Change, ...] = ()
    edits_made: int = 0
    """The number of the owner's edits that the thread has made in this run."""
    steps_per_second: float = 0.0
    pace: float = 0.0
    """The intended number of steps per second. Slow motion makes it lower than the pace that the user chose."""
    free_trace: "Trace | None" = None
    """The history of D in the transient."""
    trace: "Trace | None" = None
    """The history of D from t = 0 onwards."""
    predicted: float = math.nan
    """The annealed model's value of D at this step, or NaN if there is none."""
    cycles: Cycles = field(default_factory=Cycles)
    latest_steps: "Words | None" = None
    """The latest steps, indexed [step, network, word]. The last of them is the present."""
    course: "Course | None" = None
    """The values of the genes over the run. A drawn or a very large network has none."""
    first_states: tuple[str, ...] = ()
    """The states of A and B at t = 0, or their present states before then, as digits. A large pair has none."""
    intervention: Intervention | None = None
    """The change of the held sites with which this run began, if it continues an earlier run."""

    # The fields below describe the time on display, which the inspector can set to an earlier step.
    picture: Picture | None = None
    viewport: Viewport = field(default_factory=lambda: Viewport(1, 1))
    """The size for which the picture was drawn."""
    differences: "Words | None" = None
    """A bit for each position in the picture, which is set if the site in that position differs."""
    differing_shown: int = 0
    inspection: Inspection | None = None
    wiring: WiringSnapshot | None = None

    @property
    def placement(self) -> Placement:
        return self.picture.placement if self.picture else Placement()

    @property
    def states(self) -> tuple[str, ...]:
        """The present states of A and B, as strings of digits."""
        assert self.latest_steps is not None
        numbers = (int.from_bytes(words.tobytes(), "little") for words in self.latest_steps[-1])
        return tuple(f"{number:0{self.spec.n}b}"[::-1][: self.spec.n] for number in numbers)

    @property
    def controls(self) -> Controls:
        return self.changes[-1].controls if self.changes else self.spec.controls

    @property
    def is_noisy(self) -> bool:
        return replace(self.spec, controls=self.controls).is_noisy

    @property
    def last_change(self) -> int:
        return self.changes[-1].t if self.changes else 0

    @property
    def met_in_transient(self) -> bool:
        return self.equal_since is not None and self.equal_since < 0

    def recent_mean(self) -> tuple[int, float]:
        """Return (first step, mean D) for the later half of the time since the last change."""
        if self.trace is None or self.t == self.last_change:
            return self.t, self.differing / self.spec.n
        return self.trace.mean_since((self.last_change + self.t + 1) // 2)
