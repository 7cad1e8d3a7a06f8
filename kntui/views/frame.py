"""What the background threads tell the screens."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING

from kntui.studies.result import Result
from kntui_engine.controls import Change
from kntui_engine.spec import PairSpec
from kntui_engine.watching.heatmaps.picture import Picture

if TYPE_CHECKING:
    from kntui.charts.chart import Chart
    from kntui_engine.watching.trace import Trace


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
    equal_since: int | None = None
    q_when_equal: float = 0.0
    changes: tuple[Change, ...] = ()
    steps_per_second: float = 0.0
    trace: "Trace | None" = None
    picture: Picture | None = None

    @property
    def last_change(self) -> int:
        return self.changes[-1].t if self.changes else 0

    def recent_mean(self) -> tuple[int, float]:
        """Its first step, and the mean D over the later half of the time since the last change."""
        return self.trace.mean_since((self.last_change + self.t + 1) // 2) if self.trace else (0, math.nan)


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
