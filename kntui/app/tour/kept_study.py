"""A study that outlives its screen, so that a tour can return to it without computing it again."""

import threading

from kntui.app.options import Options
from kntui.app.study.thread import Frames, StudyFrame, computed_frames
from kntui.scenarios.scenario import Scenario


class KeptStudy:
    def __init__(self, options: Options, scenario: Scenario) -> None:
        self.scenario = scenario
        """The scenario, with the seed that the first screen has drawn for it."""
        self._options = options
        self._frames: Frames | None = None
        self._newest: StudyFrame | None = None
        self._one_thread = threading.Lock()
        """The thread of the screen that was left may still be in its last slice when the next one starts."""

    def frames_of(self, scenario: Scenario) -> Frames:
        """Yield the newest frame, and then go on with the work from where it was left."""
        self.scenario = scenario
        yield self._newest
        while not (self._newest and self._newest.done):
            with self._one_thread:
                # A source that raises an error is not put back, so the next visit tries afresh.
                frames, self._frames = self._frames or computed_frames(self._options, scenario), None
                frame = next(frames, None)
                self._frames, self._newest = frames, frame or self._newest
            yield frame
        yield self._newest
