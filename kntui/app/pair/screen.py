"""The screen that shows the watched pair, and turns keys, clicks and edits into calls of its owner."""

import math
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widget import Widget

from kntui.app import keys
from kntui.app.messages import Ask, CouplingClicked, Edited, LeavePair, MapClicked, Open
from kntui.app.options import Options, Origin
from kntui.app.pair.layout import PairPanels
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.pace import next_pace
from kntui.app.pair.site_edits import with_coupling_toggled, with_only_coupled
from kntui.app.panel_screen import PanelScreen
from kntui.app.reporting import reporting
from kntui.app.widgets.form import Form
from kntui.registry import NAMED_VIEW, STUDIES
from kntui.results.result import Result
from kntui.scenarios.derived import check_watchable, with_next_hold
from kntui.scenarios.parameters import CHANGE_KEYS, FOR_STUDIES_ONLY, PARAMETERS, Parameters
from kntui.scenarios.scenario import Scenario
from kntui.studies.follow_ups import study_of, study_of_lists


class PairScreen(PanelScreen):
    BINDINGS: ClassVar[list[BindingType]] = keys.bindings(keys.PAIR)

    def __init__(self, scenario: Scenario, origin: Origin, options: Options) -> None:
        super().__init__(
            Form(self._with_edit, set(PARAMETERS) - set(FOR_STUDIES_ONLY), keys.COUPLING.offered("q").hint)
        )
        self.owner = PairOwner(scenario, origin, options.fps, self.call_later, self.draw)
        self.pair_panels = PairPanels(self, self.owner, options.look)

    def compose_panels(self) -> ComposeResult:
        return self.pair_panels.compose()

    def on_mount(self) -> None:
        self.draw()
        self.call_after_refresh(self._after_first_frame)

    async def _after_first_frame(self) -> None:
        await self.form.populate()
        self.owner.start()

    def on_unmount(self) -> None:
        self.owner.stop()

    # What the app asks of every screen

    @property
    def origin(self) -> Origin:
        return self.owner.origin

    @property
    def paused(self) -> bool:
        return self.owner.paused

    @property
    def paused_by_user(self) -> bool:
        return self.owner.paused_by_user

    @property
    def under_way(self) -> bool:
        return self.owner.under_way

    def result(self) -> Result | None:
        # The import is late because the studies load numpy.
        from kntui.app.pair.history import history_of

        return history_of(self.owner.started_from, self.owner.frame)

    def to_start_again(self) -> Scenario:
        return self.owner.to_start_again

    def panels(self) -> dict[str, Widget]:
        return self.pair_panels.by_name()

    def draw(self) -> None:
        if self.pair_panels.maps_row.is_mounted and self.is_attached and self.is_current:
            self.pair_panels.draw()
            self.show_footer()

    def help_pages(self) -> list[str]:
        pages = ["inspector"] if self.owner.selection.is_open else ["pair", "maps"]
        return [*pages, "genes"] if self.owner.scenario.network else pages

    def own_shortcuts(self) -> list[keys.Shortcut]:
        owner = self.owner
        site, has_names = owner.selection.site, owner.scenario.network is not None
        is_inspecting = site is not None
        held_at = owner.frame.spec.model.held_sites.get(-1 if site is None else site)
        table = [
            ([keys.TO_STUDY], owner.came_from_study and not (is_inspecting or self.enlarged)),
            ([keys.MOVE_SITE, keys.STEP.offered(), keys.CLOSE, keys.FOLLOW], is_inspecting),
            ([keys.NEXT_HOLD[held_at], keys.COUPLE, keys.COUPLE_ALONE], is_inspecting and has_names),
            ([keys.FIND], has_names),
            ([keys.MOVE_WINDOW, keys.STEP], not is_inspecting),
            (keys.ANY_PAIR, True),
        ]
        shortcuts = [shortcut for shortcuts, applies in table if applies for shortcut in shortcuts]
        in_footer = keys.FOOTER_OF_GENES if has_names else keys.FOOTER_OF_A_PAIR
        if owner.scenario.flip:  # Whether damage spreads is a matter of chance, so a new seed is the next thing to try.
            in_footer = [keys.RESEED, *in_footer]
        return [one.offered() if one in in_footer and not is_inspecting else one for one in shortcuts]

    def action_edit(self) -> None:
        """Enter the form at the field that was edited last."""
        if self.form.display and self.form.children:
            self.set_focus(self.form.first_to_edit)

    def on_map_resized(self) -> None:
        self.draw()

    # The form

    def _with_edit(self, name: str, text: str) -> Scenario:
        scenario = self.owner.scenario.replace(**{name: text}, changes=None)
        if not scenario.varying and name not in CHANGE_KEYS:
            check_watchable(scenario)
        return scenario

    def on_edited(self, edit: Edited) -> None:
        """Apply an edit.

        A list of values opens a study, a control changes the running pair, and a hold continues from the present
        states. Any other parameter restarts the pair.
        """
        with reporting(self):
            scenario = self._with_edit(edit.name, edit.text)
            if scenario.varying:
                self.post_message(Open(study_of_lists(scenario), self.origin))
            elif edit.name == "hold":
                self.owner.continue_with(scenario)
            elif edit.name in CHANGE_KEYS:
                self.owner.set_controls(scenario.spec().controls)
            else:
                self.owner.restart(scenario)

    # The pair

    def action_pause(self) -> None:
        self.owner.toggle_pause()

    def action_step(self) -> None:
        # A presenter's remote control sends a full stop too, which must not halt a running tour.
        if self.paused or not self.in_tour:
            self.owner.step()

    def action_nudge_coupling(self, direction: int) -> None:
        """Raise or lower the coupling q to the next multiple of 0.01."""
        hundredths = round(self.owner.scenario.spec().controls.q * 100, 6)
        hundredths = math.floor(hundredths) + 1 if direction > 0 else math.ceil(hundredths) - 1
        self.on_edited(Edited("q", f"{min(max(hundredths, 0), 100)}/100"))

    def on_coupling_clicked(self, click: CouplingClicked) -> None:
        if self.owner.has_pair:
            # The import is late to keep start-up fast.
            from kntui.app.pair.panels import transition

            q = transition.of(self.owner).coupling_at(click.column, *self.pair_panels.transition.size)
            if q is not None:
                self.on_edited(Edited("q", f"{q:.2f}"))

    def action_nudge_pace(self, direction: int) -> None:
        self.owner.set_pace(next_pace(self.owner.pace, direction))

    def action_restart(self) -> None:
        self.owner.restart()

    def action_reseed(self) -> None:
        self.owner.reseed()

    def action_kick(self) -> None:
        self.owner.kick()

    def action_study(self, name: str) -> None:
        key = STUDIES[name].key
        if not self.owner.hand_over(key.start if key else "", partial(self._open_study, name)):
            self.notify("The study starts as soon as the pair is ready.", timeout=2)

    def _open_study(self, name: str, pair: Scenario) -> None:
        with reporting(self):
            self.post_message(Open(study_of(pair, name), self.origin, about=pair))

    # Views, axes and panels

    def action_next_view(self) -> None:
        scenario = self.owner.scenario
        self.owner.selection.first_site = None
        self.owner.look(view=Parameters.view.after(scenario.shown_view, skip="" if scenario.network else NAMED_VIEW))

    def action_next_scale(self) -> None:
        self.owner.look(scale=Parameters.scale.after(self.owner.scenario.scale))

    def action_enlarge_maps(self) -> None:
        maps = self.pair_panels.maps_row
        self.enlarge(None if self.enlarged is maps else maps)

    def action_back(self) -> None:
        if self.enlarged:
            self.enlarge(None)
        elif self.owner.selection.is_open:
            self.action_inspect()
        else:
            self.post_message(LeavePair())

    # The inspector

    def action_inspect(self) -> None:
        self.enlarge(None)
        with self.owner.selecting() as selection:
            if selection.is_open:
                selection.close()
            elif self.owner.has_pair:
                selection.open(self.owner.frame)

    def on_map_clicked(self, click: MapClicked) -> None:
        with self.owner.selecting() as selection:
            was_open = selection.is_open
            selection.click(self.owner.frame, click.column, click.row)
        if selection.is_open and not was_open:
            self.set_focus(None)
            self.enlarge(None)

    def action_move(self, columns: int, rows: int) -> None:
        with self.owner.selecting() as selection:
            selection.move(self.owner.frame, columns, rows)

    def action_next_differing(self) -> None:
        """Move the inspector to the next differing site, or else let the window follow the differences again."""
        frame = self.owner.frame
        with self.owner.selecting() as selection:
            if not frame.differing_shown:
                self.notify("No site differs. Press x to kick B.")
            elif selection.is_open:
                selection.go_to_next_differing(frame)
            else:
                selection.first_site = None

    def action_follow(self) -> None:
        with self.owner.selecting() as selection:
            if why_not := selection.follow_back(self.owner.frame):
                self.notify(why_not, timeout=3)

    # Named sites

    def action_find(self) -> None:
        # The import is late to keep start-up fast.
        from kntui.app.dialogs.finder import Finder

        self.post_message(Ask(Finder(self.owner.frame.spec.model.names or ()), self._found))

    def _found(self, site: int | None) -> None:
        if site is not None:
            with self.owner.selecting() as selection:
                selection.go_to(site, self.owner.frame)

    def _with_site(self, edit: Callable[[Scenario, str], Scenario]) -> Scenario:
        """Return the scenario after an edit of the inspected site."""
        names, site = self.owner.frame.spec.model.names, self.owner.selection.site
        assert names and site is not None
        return edit(self.owner.scenario, names[site])

    def action_hold(self) -> None:
        self.owner.continue_with(self._with_site(with_next_hold))

    def action_couple(self) -> None:
        """Couple or free the inspected site, and restart, so that any change in the run is due to that edit."""
        self.owner.restart(self._with_site(with_coupling_toggled))

    def action_couple_alone(self) -> None:
        self.owner.restart(self._with_site(with_only_coupled))
