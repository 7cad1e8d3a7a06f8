"""The declaration of every key. The bindings, the palette, the help and the footers are all built from it."""

from dataclasses import dataclass, replace
from functools import cached_property

from textual.binding import Binding, BindingType

from kntui.app.widgets.bars import Hint
from kntui.registry import STUDIES
from kntui.scenarios.library import NUMBERED


@dataclass(frozen=True)
class Key:
    names: str
    """Textual's name for the key. Alternative keys are separated by commas."""
    shown: str
    action: str
    meaning: str
    """The key's description in the palette. The palette leaves out a key whose description is empty."""


@dataclass(frozen=True)
class Shortcut:
    """A key, or a set of related keys, with the word that describes it in the footer and in the help."""

    word: str
    keys: tuple[Key, ...]
    shown: str = ""
    in_footer: bool = False

    @property
    def hint(self) -> Hint:
        return Hint(self.shown or " ".join(key.shown for key in self.keys), self.word)

    @cached_property
    def actions(self) -> set[str]:
        return {key.action.partition("(")[0] for key in self.keys}

    def offered(self, word: str = "") -> "Shortcut":
        """Return this shortcut with a place in the footer, and perhaps with another word."""
        return replace(self, word=word or self.word, in_footer=True)


def _key(word: str, shown: str, action: str, meaning: str = "", names: str = "") -> Shortcut:
    return Shortcut(word, (Key(names or shown, shown, action, meaning),))


PAUSE = _key("pause", "space", "pause", "Pause or resume").offered()
RESTART = _key("restart", "r", "restart", "Restart with the same seed")
RESEED = _key("new seed", "n", "reseed", "Restart with a new seed")
SCALE = _key("axes", "l", "next_scale", "Linear, semilog or log-log axes")
MAXIMIZE = _key("maximize", "m", "next_maximized", "Maximize the next panel")
# Saving and the palette have plain keys too, because zellij keeps ctrl+s and ctrl+p for itself.
SAVE = _key("save scenario", "S", "app.save_scenario", "Save the scenario", "S,ctrl+s")
EXPORT = _key("export", "e", "app.export", "Export the numbers")
EDIT = _key("edit", "tab", "edit", "Edit the parameters", "tab,shift+tab")
BACK = _key("back", "esc", "back", names="escape").offered()
WHILE_MAXIMIZED = [BACK.offered("all panels"), MAXIMIZE.offered("next panel")]

# The keys of a pair

STEP = _key("step", ".", "step", "Take one step", "full_stop")
COUPLING = Shortcut(
    "coupling",
    (
        Key("left_square_bracket", "[", "nudge_coupling(-1)", "Lower the coupling q"),
        Key("right_square_bracket", "]", "nudge_coupling(1)", "Raise the coupling q"),
    ),
)
PACE = Shortcut(
    "pace",
    (
        Key("minus", "-", "nudge_pace(-1)", "Slower"),
        Key("plus,equals_sign", "+", "nudge_pace(1)", "Faster, up to flat out"),
    ),
)
KICK = _key("kick B", "x", "kick", "Kick B, which flips some of its sites")
VIEW = _key("view", "v", "next_view", "Next view: grid, space-time, activity, forecast")
BIG_MAPS = _key("big maps", "b", "enlarge_maps", "Fill the screen with A, B and Difference")
INSPECT = _key("inspect", "enter", "inspect", "Open or close the inspector")
NEXT_DIFFERING = _key("next differing", "d", "next_differing", "Go to the next site that differs")
START_A_STUDY = {
    name: _key(key.word, key.letter, f"study('{name}')", key.meaning)
    for name, study in STUDIES.items()
    if (key := study.key)
}
THRESHOLD = START_A_STUDY["theory"]
DRIVERS = START_A_STUDY["drivers"]
ANY_PAIR = [PAUSE, RESTART, PACE, VIEW, EDIT, COUPLING, KICK, INSPECT, RESEED, SCALE]
ANY_PAIR += [*START_A_STUDY.values(), NEXT_DIFFERING, BIG_MAPS, MAXIMIZE, SAVE, EXPORT]
FOOTER_OF_A_PAIR = [RESTART, PACE]
FOOTER_OF_GENES = [RESTART, START_A_STUDY["attractors"], DRIVERS]

ARROWS = (
    Key("left", "←", "move(-1, 0)", ""),
    Key("right", "→", "move(1, 0)", ""),
    Key("up", "↑", "move(0, -1)", ""),
    Key("down", "↓", "move(0, 1)", ""),
)
MOVE_WINDOW = Shortcut("other sites", ARROWS, "← →")
MOVE_SITE = Shortcut("site", ARROWS, "←↑↓→").offered()
TO_STUDY = BACK.offered("the study")
CLOSE = BACK.offered("close")
FOLLOW = _key("follow back", "f", "follow", "Follow the difference back to the input that brought it")
FIND = _key("find", "/", "find", "Find a site by its name", "slash")
HOLD = _key("hold", "h", "hold", "Knock this gene out, over-express it, or release it")
NEXT_HOLD = {None: HOLD.offered("knock out"), 0: HOLD.offered("over-express"), 1: HOLD.offered("release")}
"""The hold key, by the value at which the site is held."""
COUPLE = _key("couple", "o", "couple", "Put this site in or out of the coupled set").offered()
COUPLE_ALONE = _key("couple only it", "O", "couple_alone", "Couple this site and no other")
PAIR = [*ANY_PAIR, STEP, MOVE_SITE, BACK, FOLLOW, FIND, HOLD, COUPLE, COUPLE_ALONE]

# The keys of a study

ACROSS = Shortcut("point", ARROWS[:2], "←→")
UP_AND_DOWN = Shortcut("series", ARROWS[2:], "↑↓")
MOVE_CELL = Shortcut("cell", ARROWS, "←↑↓→")
OTHER_VIEW = _key("view", "v", "switch_view", "Switch between the map and the curves")
WATCH = _key("watch", "enter", "watch", "Watch the chosen pair", "enter,w").offered()
PAGES = Shortcut(
    "scroll", (Key("pagedown", "pgdn", "turn_page(1)", ""), Key("pageup", "", "turn_page(-1)", "")), "pgdn"
)
ANY_STUDY = [EDIT.offered(), EXPORT.offered(), MAXIMIZE, PAGES, RESTART, RESEED, SAVE]
STUDY = [*ANY_STUDY, PAUSE, SCALE, OTHER_VIEW, ACROSS, UP_AND_DOWN, WATCH, BACK, FIND, HOLD, DRIVERS]

# The keys of the whole app

PRESETS = _key("presets", "p", "app.pick_preset", "Pick a preset")
NUMBERED_PRESETS = Shortcut(
    "go to a preset",
    tuple(Key(str(i), str(i), f"app.preset('{name}')", "") for i, name in enumerate(NUMBERED, 1)),
    "1-9",
)
OTHER_PRESET = Shortcut(
    "other preset",
    (
        Key("less_than_sign", "<", "app.other_preset(-1)", "Previous preset"),
        Key("greater_than_sign", ">", "app.other_preset(1)", "Next preset"),
    ),
)
THEME = _key("theme", "t", "app.next_theme", "Light or dark theme")
GRAB = _key("screen as SVG", "g", "app.grab_screen", "Save the screen as SVG")
PALETTE = _key("all commands", ":", "app.command_palette", names="colon,ctrl+p")
HELP = _key("help", "?", "app.help", "Help", "question_mark,f1")
QUIT = _key("quit", "q", "app.quit", "Quit", "q,ctrl+c,ctrl+q")
START_TOUR = _key("tour", "T", "app.start_tour", "Take the tour")
APP = [PRESETS, OTHER_PRESET, NUMBERED_PRESETS, START_TOUR, THEME, GRAB, PALETTE, HELP, QUIT]

# A presenter's remote control sends page up, page down, F5, escape and a full stop.
SKIP_SCENE = Shortcut(
    "scene",
    (Key("left,pageup", "←", "app.skip_scene(-1)", ""), Key("right,enter,pagedown", "→", "app.skip_scene(1)", "")),
)
TOUR_CLOCK = _key("timer on/off", "H", "app.toggle_tour_clock")
LEAVE_TOUR = _key("take control", "esc", "app.leave_tour", names="escape")
TOUR = [SKIP_SCENE, TOUR_CLOCK, LEAVE_TOUR]
RESUME_TOUR = _key("back to the tour", "pgdn", "app.resume_tour", names="pageup,pagedown,f5")

TERMINAL = [_key("suspend", "ctrl+z", "app.suspend_process"), _key("redraw", "ctrl+l", "app.repaint")]


def hints(*shortcuts: Shortcut) -> list[Hint]:
    return [shortcut.hint for shortcut in shortcuts]


def footer_hints(shortcuts: list[Shortcut]) -> list[Hint]:
    """Return the hints of those shortcuts that have a place in the footer, and then those of the whole app."""
    own = [shortcut.hint for shortcut in shortcuts if shortcut.in_footer]
    return [*own, Hint("p < >", PRESETS.word), *hints(START_TOUR, HELP, QUIT)]


def tour_hints(by_hand: bool) -> list[Hint]:
    clock = TOUR_CLOCK.offered("start timer" if by_hand else "stop timer")
    return hints(PAUSE, SKIP_SCENE, clock, LEAVE_TOUR, QUIT)


def while_paused(found: list[Hint]) -> list[Hint]:
    """Return the hints with the pause key labelled "run"."""
    return [Hint(hint.keys, "run") if hint == PAUSE.hint else hint for hint in found]


def bindings(shortcuts: list[Shortcut]) -> list[BindingType]:
    """Return Textual's bindings for the shortcuts.

    The bindings have priority, so that in a burst of key presses each key acts before the next is routed. A field that
    has the focus still receives typed text.
    """
    return [
        Binding(key.names, key.action, key.meaning, priority=True) for shortcut in shortcuts for key in shortcut.keys
    ]
