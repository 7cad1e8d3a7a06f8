"""The declaration of every key. The bindings, the palette, the help and the footers are all built from it."""

from dataclasses import dataclass, replace

from textual.binding import Binding, BindingType

from kntui.registry import STUDIES
from kntui.views.bars import Hint


@dataclass(frozen=True)
class Key:
    names: str
    """Textual's name for the key. Alternative keys are separated by commas."""
    shown: str
    action: str
    meaning: str
    """The key's description in the palette. The palette leaves out a key whose description is empty."""


class Shortcut:
    """A key, or a set of related keys, with the word that describes it in the footer and in the help."""

    def __init__(self, word: str, *keys: Key, shown: str = "") -> None:
        self.keys = keys
        self.hint = Hint(shown or " ".join(key.shown for key in keys), word)


def _shortcut(word: str, key: str, action: str, meaning: str = "") -> Shortcut:
    return Shortcut(word, Key(key, key, action, meaning))


PAUSE = _shortcut("pause", "space", "pause", "Pause or resume")
RESTART = _shortcut("restart", "r", "restart", "Restart with the same seed")
RESEED = _shortcut("new network", "n", "reseed", "New network, or for a given one new starts, from a new seed")
SCALE = _shortcut("axes", "l", "next_scale", "Linear, semilog or log-log axes")
MAXIMIZE = _shortcut("maximize", "m", "next_maximized", "Maximize the next panel")
# Saving and the palette have plain keys too, because zellij keeps ctrl+s and ctrl+p for itself.
SAVE = Shortcut("save scenario", Key("S,ctrl+s", "S", "app.save_scenario", "Save the scenario"))
EXPORT = _shortcut("export", "e", "app.export", "Export the numbers")
SHARED = [PAUSE, RESTART, RESEED, SCALE, MAXIMIZE, SAVE, EXPORT]

STEP = Shortcut("step", Key("full_stop", ".", "step", "Take one step"))
COUPLING = Shortcut(
    "coupling",
    Key("left_square_bracket", "[", "nudge_coupling(-1)", "Lower the coupling q"),
    Key("right_square_bracket", "]", "nudge_coupling(1)", "Raise the coupling q"),
)
PACE = Shortcut(
    "pace",
    Key("minus", "-", "nudge_pace(-1)", "Slower"),
    Key("plus,equals_sign", "+", "nudge_pace(1)", "Faster, up to flat out"),
)
KICK = _shortcut("disturb B", "x", "kick", "Disturb B, by flipping some of its sites")
VIEW = _shortcut("view", "v", "next_view", "Next view: grid, space-time, activity, forecast")
EDIT = Shortcut(
    "edit", Key("tab", "tab", "app.focus_next", ""), Key("shift+tab", "", "app.focus_previous", ""), shown="tab"
)
_STUDY_KEYS = {study.key: study.name for study in STUDIES.values() if study.key}
START_A_STUDY = {
    key: _shortcut(key.word, key.letter, f"study('{_STUDY_KEYS[key]}')", key.meaning)
    for key in sorted(_STUDY_KEYS, key=lambda key: key.rank)
}
FIRST_STUDIES = list(START_A_STUDY.values())[:2]
STUDIES_OF_NAMED_SITES = [shortcut for key, shortcut in START_A_STUDY.items() if key.for_named_sites]
FOLLOWING_STUDIES = {key.follows: shortcut for key, shortcut in START_A_STUDY.items() if key.follows}
"""The shortcut that starts a further study from a study's screen, by the name of the study on that screen."""
INSPECT = _shortcut("inspect", "enter", "inspect", "Open or close the inspector")
BIG_MAPS = _shortcut("big maps", "b", "enlarge_maps", "Fill the screen with A, B and Difference")
ARROWS = (
    Key("left", "←", "move(-1, 0)", ""),
    Key("right", "→", "move(1, 0)", ""),
    Key("up", "↑", "move(0, -1)", ""),
    Key("down", "↓", "move(0, 1)", ""),
)
MOVE_WINDOW = Shortcut("other sites", *ARROWS, shown="← →")
LEAVE = Shortcut("back", Key("escape", "esc", "back", ""))
LIVE = [*SHARED, STEP, COUPLING, PACE, KICK, INSPECT, VIEW, MOVE_WINDOW, BIG_MAPS, EDIT, LEAVE]
LIVE += START_A_STUDY.values()

MOVE_SITE = Shortcut("site", *ARROWS, shown="←↑↓→")
FOLLOW = _shortcut("follow back", "f", "follow", "Follow the difference back to the input that brought it")
NEXT_DIFFERING = _shortcut("next differing", "d", "next_differing", "Go to the next site that differs")
CLOSE = Shortcut("close", *LEAVE.keys)
FIND = Shortcut("find", Key("slash", "/", "find", "Find a site by its name"))
HOLD = _shortcut("knock out", "h", "hold", "Knock this gene out, over-express it, or release it")
COUPLE = _shortcut("couple", "o", "couple", "Put this site in or out of the coupled set")
COUPLE_ALONE = _shortcut("couple only it", "O", "couple_alone", "Couple this site and no other")
FOR_NAMED_SITES = [HOLD, COUPLE, COUPLE_ALONE, FIND]
SOMETIMES = [FOLLOW, NEXT_DIFFERING, *FOR_NAMED_SITES]
"""The shortcuts of the live screen that need an open inspector or a network with named sites."""
INSPECTOR = [MOVE_SITE, STEP, FOLLOW, NEXT_DIFFERING, CLOSE, PAUSE, PACE, COUPLING, KICK, VIEW, RESTART, MAXIMIZE]

POINT = Shortcut(
    "point", Key("left", "←", "move(0, -1)", "Previous point"), Key("right", "→", "move(0, 1)", "Next point")
)
SERIES = Shortcut(
    "series", Key("up", "↑", "move(-1, 0)", "Previous series"), Key("down", "↓", "move(1, 0)", "Next series")
)
WATCH = Shortcut("watch", Key("enter,w", "enter", "watch", "Watch the chosen pair"))
BACK = Shortcut("back", Key("escape", "esc", "back", "Cancel, and go back to the pair"))
NOTES = Shortcut(
    "scroll",
    Key("pagedown", "pgdn", "scroll_notes(1)", ""),
    Key("pageup", "", "scroll_notes(-1)", ""),
    shown="pgdn",
)
STUDY = [*SHARED, POINT, SERIES, WATCH, BACK, EDIT, NOTES]

PRESETS = _shortcut("presets", "p", "app.pick_preset", "Pick a preset")
NUMBERED_PRESETS = Shortcut(
    "go to a preset", *(Key(str(i), str(i), f"app.numbered_preset({i})", "") for i in range(1, 10)), shown="1-9"
)
OTHER_PRESET = Shortcut(
    "other preset",
    Key("less_than_sign", "<", "app.other_preset(-1)", "Previous preset"),
    Key("greater_than_sign", ">", "app.other_preset(1)", "Next preset"),
)
THEME = _shortcut("theme", "t", "app.next_theme", "Light or dark theme")
GRAB = _shortcut("screen as SVG", "g", "app.grab_screen", "Save the screen as SVG")
PALETTE = Shortcut("all commands", Key("colon,ctrl+p", ":", "app.command_palette", ""))
HELP = Shortcut("help", Key("question_mark,f1", "?", "app.help", "Help"))
QUIT = Shortcut("quit", Key("q,ctrl+c,ctrl+q", "q", "app.quit", "Quit"))
START_TOUR = _shortcut("tour", "T", "app.start_tour", "Take the tour")
APP = [PRESETS, OTHER_PRESET, NUMBERED_PRESETS, START_TOUR, THEME, GRAB, PALETTE, HELP, QUIT]

# A presenter's remote control sends page up and page down.
SKIP_SCENE = Shortcut(
    "scene",
    Key("left,pageup", "←", "app.skip_scene(-1)", ""),
    Key("right,enter,pagedown", "→", "app.skip_scene(1)", ""),
)
TOUR_CLOCK = _shortcut("timer on/off", "H", "app.toggle_tour_clock")
LEAVE_TOUR = Shortcut("take control", Key("escape", "esc", "app.leave_tour", ""))
TOUR = [SKIP_SCENE, TOUR_CLOCK, LEAVE_TOUR]

TERMINAL = [_shortcut("suspend", "ctrl+z", "app.suspend_process"), _shortcut("redraw", "ctrl+l", "app.repaint")]


def hints(*shortcuts: Shortcut) -> list[Hint]:
    return [shortcut.hint for shortcut in shortcuts]


PRESET_KEYS = Hint("p <>", PRESETS.hint.word)
LIVE_HINTS = [*hints(PAUSE, COUPLING, INSPECT), PRESET_KEYS]
LIVE_HINTS += hints(START_TOUR, KICK, VIEW, EDIT, PACE, *FIRST_STUDIES, HELP, QUIT)
INSPECTOR_HINTS = hints(MOVE_SITE, STEP, FOLLOW, PAUSE, NEXT_DIFFERING, COUPLING, KICK, CLOSE, HELP)
NAMED_HINTS = [*hints(PAUSE, INSPECT, COUPLING), PRESET_KEYS, FIND.hint, Hint("n", "new starts")]
NAMED_HINTS += hints(*STUDIES_OF_NAMED_SITES, KICK, VIEW, EDIT, PACE, FIRST_STUDIES[0], HELP, QUIT)
NAMED_INSPECTOR_HINTS = hints(COUPLE, PAUSE, STEP, FIND, COUPLE_ALONE, FOLLOW, CLOSE, HELP)
NEXT_HOLDS = {None: "knock out", 0: "over-express", 1: "release"}
"""The effect of the hold key on a site, by the value at which the site is held."""


def named_inspector_hints(held_at: int | None) -> list[Hint]:
    return [Hint("↑↓", "site"), Hint(HOLD.hint.keys, NEXT_HOLDS[held_at]), *NAMED_INSPECTOR_HINTS]


def tour_hints(by_hand: bool) -> list[Hint]:
    clock = Hint(TOUR_CLOCK.hint.keys, "start timer" if by_hand else "stop timer")
    return [*hints(PAUSE, SKIP_SCENE), clock, *hints(LEAVE_TOUR, QUIT)]


def while_paused(found: list[Hint]) -> list[Hint]:
    """Return the hints with the pause key labelled "run"."""
    return [Hint(hint.keys, "run") if hint == PAUSE.hint else hint for hint in found]


def table_shortcuts(across: str, up_and_down: str) -> list[Shortcut]:
    """Return the shortcuts of a study that shows a table. A table has no axes, and no points or series to choose."""
    found = [shortcut for shortcut in STUDY if shortcut not in (SCALE, POINT, SERIES)]
    for word, arrows in ((across, POINT), (up_and_down, SERIES)):
        if word:
            found.append(Shortcut(f"choose {word}", *(replace(key, meaning="") for key in arrows.keys)))
    return found


def study_hints(across: str, up_and_down: str, done: bool, has_axes: bool, further: list[Shortcut]) -> list[Hint]:
    """Return the hints for the footer of a study.

    `across` and `up_and_down` say what each pair of arrow keys chooses. An empty word means that those keys do nothing.
    """
    arrows = [Hint(POINT.hint.keys, across), Hint(SERIES.hint.keys, up_and_down)]
    found = [hint for hint in arrows if hint.word]
    found += hints(WATCH, *further)
    found += [BACK.hint] if done else [PAUSE.hint, Hint(BACK.hint.keys, "cancel")]
    return [*found, PRESET_KEYS, *hints(EDIT, EXPORT, *[SCALE] * has_axes, MAXIMIZE, HELP, QUIT)]


def bindings(shortcuts: list[Shortcut]) -> list[BindingType]:
    """Return Textual's bindings for the shortcuts.

    The bindings have priority, so that in a burst of key presses each key acts before the next is routed. A field that
    has the focus still receives typed text.
    """
    return [
        Binding(key.names, key.action, key.meaning, priority=True) for shortcut in shortcuts for key in shortcut.keys
    ]
