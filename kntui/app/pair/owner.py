"""The owner of the watched pair. The screen and the tour drive it, but it knows nothing of them or of Textual.

The controls in force belong to the simulation's thread, where a scenario's script can change them too. The owner keeps
no copy of them. It reads them from the latest frame, and adds those of its own edits that the thread has yet to make.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from functools import lru_cache, partial

from kntui.app.options import Origin
from kntui.app.pair.comparisons import EarlierRun, SettledDistances
from kntui.app.pair.forecast_thread import ForecastThread
from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.maps.picture import Viewport, ViewRequest
from kntui.app.pair.pace import DEFAULT_PACE
from kntui.app.pair.selection import Selection
from kntui.app.pair.simulation import Edit, Presentation, Simulation
from kntui.app.pair.site_edits import Branch
from kntui.charts.scale import Scale
from kntui.scenarios.parameters import control_values
from kntui.scenarios.scenario import Scenario
from kntui_engine.controls import Controls

LOCAL_KICK = 7
"""The largest number of sites that a kick flips on a ring."""
MOST_SITES_HANDED_OVER = 100_000
"""The number of sites in the largest pair whose states are handed to a study."""
SECONDS_OF_OLD_PICTURE = 0.5
"""The longest time for which a restart leaves the old picture on screen, which spares it from flickering."""


class Pause(Enum):
    """A reason for the pair to stand still."""

    USER = auto()
    INSPECTOR = auto()
    HIDDEN = auto()
    """A study is in front of the pair, and needs the processor's cores."""


@lru_cache(maxsize=1)
def _under(scenario: Scenario, controls: Controls, keeps_script: bool) -> Scenario:
    """Return the scenario with these controls. The result is cached, because every frame asks for it."""
    old, new = control_values(scenario.spec().controls), control_values(controls)
    changes = {name: value for name, value in new.items() if value != old[name]}
    return scenario.replace(**changes) if keeps_script else scenario.replace(**changes, changes=None)


class PairOwner:
    def __init__(
        self,
        scenario: Scenario,
        origin: Origin,
        fps: int,
        call_soon: Callable[[Callable[[], None]], object],
        on_change: Callable[[], None],
    ) -> None:
        """Create an owner whose pair has not been opened yet.

        The threads use `call_soon` to have a function run on the owner's own thread. `on_change` is called there after
        every change.
        """
        self.origin = origin
        self.started_from = scenario
        """The scenario as it was when the run began, with the present view and axes."""
        self.frame = Frame(0, scenario.spec())
        """The latest frame of the present run."""
        self.pace: float = DEFAULT_PACE
        self.presentation = Presentation()
        self.selection = Selection()
        self.earlier: EarlierRun | None = None
        """The run that the present one is compared with."""
        self.settled = SettledDistances()
        self.came_from_study = False
        self.forecast = ForecastThread(lambda: call_soon(self._receive_forecast))
        self._simulation = Simulation(lambda: call_soon(self._receive_frame), fps)
        self._on_change = on_change
        self._pauses: set[Pause] = set()
        self._edits: list[Edit] = []
        self._branch: Branch | None = None
        self._waiting: Callable[[], object] | None = None
        self._viewport = Viewport(1, 1)
        self._old_picture_until = 0.0

    def start(self) -> None:
        self._simulation.start()
        self.forecast.start()

    def stop(self) -> None:
        self._simulation.stop()
        self.forecast.stop()

    # What the owner knows

    @property
    def scenario(self) -> Scenario:
        """The scenario with the controls in force. Its script no longer describes the run once a control is edited."""
        controls = self.frame.controls
        for edit in self._edits[self.frame.edits_made :]:
            controls = controls._replace(**edit.controls)
        return _under(self.started_from, controls, not any(edit.controls for edit in self._edits))

    @property
    def to_start_again(self) -> Scenario:
        """The scenario that reproduces what is on screen. A script's own changes do not count as edits."""
        return self.started_from if self.scenario.changes else self.scenario

    @property
    def was_opened(self) -> bool:
        return self.frame.run > 0

    @property
    def has_pair(self) -> bool:
        return self.frame.phase is Phase.READY

    @property
    def under_way(self) -> bool:
        return self.frame.phase in (Phase.READY, Phase.FAILED)

    @property
    def keeps_old_picture(self) -> bool:
        return self.frame.phase is Phase.LOADING and time.monotonic() < self._old_picture_until

    @property
    def paused(self) -> bool:
        return bool(self._pauses - {Pause.HIDDEN})

    @property
    def paused_by_user(self) -> bool:
        return Pause.USER in self._pauses

    # Starting a run

    def open(
        self,
        scenario: Scenario,
        origin: Origin,
        paused: bool = False,
        presentation: Presentation | None = None,
        from_study: bool = False,
    ) -> None:
        """Start another scenario. If it sets no pace, the present pace is kept, unless the last scenario set that."""
        if scenario.pace or self.started_from.pace:
            self.pace = scenario.pace or DEFAULT_PACE
        self.origin = origin
        self.presentation = presentation or Presentation()
        self.selection = Selection(scenario.inspect)
        self.earlier = None
        self.settled = SettledDistances()
        self.came_from_study = from_study
        self._pauses = {Pause.USER} if paused else set()
        self._old_picture_until = 0.0
        self._reset(scenario, None)

    def restart(self, scenario: Scenario | None = None, branch: Branch | None = None) -> None:
        """Start the same pair again, or an edited scenario in its place, and keep the old run to compare with.

        A mere repeat does not displace an earlier run that was different.
        """
        scenario = (scenario or self.to_start_again).seeded()
        if self.has_pair:
            self._old_picture_until = time.monotonic() + SECONDS_OF_OLD_PICTURE
        ended = EarlierRun(self.started_from, self.scenario, self.frame)
        if self.frame.t > 0 and (self.earlier is None or ended.differences_from(scenario)):
            self.earlier = ended
        self._reset(scenario, branch or self._branch)

    def reseed(self) -> None:
        """Draw a new seed and new start states. The holds stay, and the transient that a hold removed returns.

        A `start` that names some sites stays too, since the other sites are drawn from the seed.
        """
        scenario = self.to_start_again.replace(seed=None)
        if scenario.spec().has_whole_start:
            scenario = scenario.replace(start=None)
        self.restart(scenario.replace(**self._branch.beginning) if self._branch else scenario)

    def continue_with(self, scenario: Scenario) -> None:
        """Run a scenario with other held sites from the present states.

        If nothing has happened since the last change of the held sites, the new change replaces it. Passing through a
        knock-out on the way to an over-expression therefore leaves no trace.
        """
        branch = self._branch
        has_moved = self.frame.t != 0 or any(change.kick for change in self.frame.changes)
        if self.has_pair and (branch is None or has_moved):
            given = {name: self.scenario.given.get(name) for name in ("transient", "flip")}
            branch = Branch(self.scenario, self.frame, branch.beginning if branch else given)
        if branch:
            scenario = scenario.replace(start=branch.frame.states, transient=0, flip=None)
        self.restart(scenario, branch)

    def _reset(self, scenario: Scenario, branch: Branch | None) -> None:
        """Forget the present run and begin another. Every way of starting a run ends here."""
        self.started_from = scenario = scenario.seeded()
        self._branch = branch if branch and branch.is_start_of(scenario) else None
        self._edits = []
        self._waiting = None
        self.selection.restart(scenario.spec().n)
        intervention = self._branch.intervention(scenario) if self._branch else None
        self.frame = Frame(self.frame.run + 1, scenario.spec(), intervention=intervention)
        self._instruct()
        self._simulation.begin(self.frame, scenario.seed or 0, scenario.changes)
        self._on_change()

    # Steering the run

    def set_controls(self, controls: Controls) -> None:
        """Change those controls that differ from the ones in force."""
        old = self.scenario.spec().controls._asdict()
        if changed := {name: value for name, value in controls._asdict().items() if value != old[name]}:
            self._edit(Edit(changed))

    def kick(self) -> None:
        """Flip a tenth of the sites of B, which is enough to be visible.

        A ring gets only a few flips, so that the cone in which the difference spreads can be seen.
        """
        model = self.frame.spec.model
        sites = math.ceil(model.n / 10)
        self.selection.t = None
        self._edit(Edit({}, kick=min(sites, LOCAL_KICK) if model.on_ring else sites))

    def _edit(self, edit: Edit) -> None:
        self._edits.append(edit)
        self._simulation.edit(edit)
        self._changed()

    def set_pace(self, pace: float) -> None:
        self.pace = pace
        self._changed()

    def toggle_pause(self) -> None:
        if self.paused:
            self._pauses -= {Pause.USER, Pause.INSPECTOR}
            self.selection.t = None
        else:
            self._pauses.add(Pause.USER)
        self._changed()

    def step(self) -> None:
        """Pause and take one step. If the inspector shows an earlier time, only return it to the present."""
        in_the_present = self.selection.t is None
        self.selection.t = None
        if not self.paused:
            self._pauses.add(Pause.USER)
        self._changed()
        if in_the_present:
            self._simulation.step()

    def hide(self) -> None:
        """Stand still behind a study. Whatever the user was waiting for is no longer wanted."""
        self._pauses.add(Pause.HIDDEN)
        self._waiting = None
        self.came_from_study = False
        self._changed()

    def show_again(self) -> None:
        self._pauses.discard(Pause.HIDDEN)
        self._changed()

    def hand_over(self, states: str, receive: Callable[[Scenario], None]) -> bool:
        """Pass on the scenario, starting from the pair's "present" states, its "first" states, or none ("").

        If those states have not arrived yet, wait for them and return False.
        """
        scenario, frame = self.scenario, self.frame
        is_small = frame.spec.n <= MOST_SITES_HANDED_OVER
        if states and is_small and not self.under_way:
            self._waiting = partial(self.hand_over, states, receive)
            return False
        if states == "present" and is_small and self.has_pair:
            scenario = scenario.replace(start=frame.states, flip=None)
        elif states == "first" and frame.first_states:
            scenario = scenario.replace(start=frame.first_states, transient=max(-frame.t, 0), flip=None)
        receive(scenario)
        return True

    # Looking at the run

    def present(self, presentation: Presentation) -> None:
        self.presentation = presentation
        self._changed()

    def look(self, **view_or_scale: str) -> None:
        self.started_from = self.started_from.replace(**view_or_scale)
        self._changed()

    def set_viewport(self, viewport: Viewport) -> None:
        if viewport != self._viewport:
            self._viewport = viewport
            self._instruct()

    @contextmanager
    def selecting(self) -> Iterator[Selection]:
        """Let the caller move the selection. The pair waits while the inspector is newly open or looks back in time."""
        was_open = self.selection.is_open
        yield self.selection
        if not self.selection.is_open:
            self._pauses.discard(Pause.INSPECTOR)
        elif not was_open or self.selection.t is not None:
            self._pauses.add(Pause.INSPECTOR)
        self._changed()

    # The threads

    def _receive_frame(self) -> None:
        frame = self._simulation.take()
        if frame is None or frame.run != self.frame.run:
            return
        self.frame = frame
        self.settled.follow(self.scenario, frame)
        self._changed()
        if self._waiting and self.under_way:
            waiting, self._waiting = self._waiting, None
            waiting()

    def _receive_forecast(self) -> None:
        self.forecast.receive()
        self._changed()

    def _changed(self) -> None:
        self._instruct()
        self._on_change()
        # The forecast comes last, because its thread would slow down the building of the pair and its first picture.
        if self.has_pair:
            self.forecast.ask()

    def _instruct(self) -> None:
        """Tell the threads what is wanted of them now. They ignore what they know already."""
        scenario, selection = self.scenario, self.selection
        self.forecast.want(scenario.spec(), scenario.seed or 0)
        viewport = replace(self._viewport, first_site=selection.first_site)
        request = ViewRequest(
            scenario.shown_view,
            viewport,
            selection.site,
            selection.t,
            self.forecast.current,
            Scale(scenario.scale).log_x,
        )
        self._simulation.want(self.pace, bool(self._pauses), self.presentation, request)
