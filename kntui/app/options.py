"""What the app is started with."""

from dataclasses import dataclass, field

from kntui.text.look import Look

DEFAULT_FPS = 15


@dataclass(frozen=True)
class Options:
    look: Look = field(default_factory=Look)
    fps: int = DEFAULT_FPS
    threads: int | None = None
    scheduler: str | None = None
    paused: bool = False
    tour: bool = False
    """Whether to play the tour instead of the scenario."""
    loop_tour: bool = False
    notes: tuple[str, ...] = ()
    """On the file that was read."""
