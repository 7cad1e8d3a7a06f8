"""What the background threads tell the screens."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING

from kntui.studies.result import Result
from kntui_engine.controls import Change
from kntui_engine.network_model.prediction import NetworkPrediction
from kntui_engine.spec import PairSpec
from kntui_engine.watching.heatmaps.picture import Picture, Viewport
from kntui_engine.watching.inspection import Cycles, Inspection, WiringSnapshot

if TYPE_CHECKING:
    from kntui.charts.chart import Chart
    from kntui_engine.arrays import Words
    from kntui_engine.watching.history import Trace

MOST_SITES_WIRED = 16


@dataclass(frozen=True)
class ViewRequest:
    """What the screen wants to see of the pair."""

    view: str = "grid"
    viewport: Viewport = field(default_factory=lambda: Viewport(1, 1))
    site: int | None = None
    """To inspect."""
    t: int | None = None
    """An earlier time; None for the present."""
    prediction: NetworkPrediction | None = None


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
    """Counts the starts, so that a frame of an earlier pair can be told."""
    spec: PairSpec
    """As the pair started."""
    phase: Phase = Phase.LOADING
    progress: float = 0.0
    problem: str = ""
    t: int = 0
    differing: int = 0
    some_differing: tuple[int, ...] = ()
    """The first few, where sites have names."""
    equal_since: int | None = None
    q_when_equal: float = 0.0
    changes: tuple[Change, ...] = ()
    steps_per_second: float = 0.0
    pace: float = 0.0
    """The steps per second that it is meant to take now, which in slow motion are fewer than were asked for."""
    held: bool = False
    """Whether a scene of the tour keeps it at this step."""
    free_trace: "Trace | None" = None
    """Of the transient."""
    trace: "Trace | None" = None
    """From t = 0 on."""
    predicted: float = math.nan
    cycles: Cycles = field(default_factory=Cycles)

    # These are of the time that is looked at, which the inspector can set back.
    picture: Picture | None = None
    differences: "Words | None" = None
    differing_shown: int = 0
    inspection: Inspection | None = None
    wiring: WiringSnapshot | None = None

    @property
    def last_change(self) -> int:
        return self.changes[-1].t if self.changes else 0

    @property
    def met_in_transient(self) -> bool:
        return self.equal_since is not None and self.equal_since < 0

    def recent_mean(self) -> tuple[int, float]:
        """Its first step, and the mean D over the later half of the time since the last change."""
        if self.trace is None or self.t == self.last_change:
            return self.t, self.differing / self.spec.n
        return self.trace.mean_since((self.last_change + self.t + 1) // 2)


@dataclass(frozen=True)
class StudyFrame:
    """A study at one moment."""

    result: Result | None = None
    charts: "list[Chart]" = field(default_factory=list)
    fraction: float = 0.0
    seconds_left: float | None = None
    stage: str = ""
    done: bool = False
    problem: str = ""
