"""What the simulation thread tells the screen."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from kntui_engine.spec import Change, PairSpec

if TYPE_CHECKING:
    from kntui_engine.watching.history import Trace
    from kntui_engine.watching.pictures import Picture


@dataclass(frozen=True)
class Frame:
    run: int
    """Counts the starts, so that a frame of an earlier pair can be told."""
    spec: PairSpec
    phase: Literal["loading", "building", "transient", "ready", "failed"] = "loading"
    progress: float = 0.0
    problem: str = ""
    t: int = 0
    differing: int = 0
    equal_since: int | None = None
    q_when_equal: float = 0.0
    changes: tuple[Change, ...] = ()
    steps_per_second: float = 0.0
    trace: "Trace | None" = None
    picture: "Picture | None" = None
