"""Every key, declared once. The bindings, the palette and the footers come from here."""

from dataclasses import dataclass

from textual.binding import Binding, BindingType

from kntui.text.lines import Line, Lines, flowed


@dataclass(frozen=True)
class Key:
    keys: str
    shown: str
    action: str
    meaning: str


PAUSE = Key("space", "space", "pause", "Pause or resume")
SCALE = Key("l", "l", "next_scale", "Linear, semilog or log-log axes")
MAXIMIZE = Key("m", "m", "next_maximized", "Maximize the next panel")
RESTART = Key("r", "r", "restart", "Restart with the same seed")
RESEED = Key("n", "n", "reseed", "New network, from a new seed")
SAVE = Key("ctrl+s", "ctrl+s", "save_scenario", "Save the scenario")
EXPORT = Key("e", "e", "export", "Export the numbers")
SHARED = [PAUSE, RESTART, RESEED, SCALE, MAXIMIZE, SAVE, EXPORT]
LIVE = [
    Key("full_stop", ".", "step", "Take one step"),
    Key("left_square_bracket", "[", "nudge_coupling(-1)", "Lower the coupling q"),
    Key("right_square_bracket", "]", "nudge_coupling(1)", "Raise the coupling q"),
    Key("minus", "-", "nudge_pace(-1)", "Slower"),
    Key("plus,equals_sign", "+", "nudge_pace(1)", "Faster, up to flat out"),
    Key("x", "x", "kick", "Flip a few sites of B"),
    Key("v", "v", "next_view", "Grid, space-time or activity view"),
    Key("s", "s", "study('sweep')", "Sweep q for this pair"),
    Key("a", "a", "study('run')", "Average D(t) over many pairs"),
    Key("i", "i", "study('sites')", "Site statistics"),
    Key("c", "c", "study('critical')", "Measure the critical point"),
]
STUDY = [
    Key("left", "←", "move(0, -1)", "Previous point"),
    Key("right", "→", "move(0, 1)", "Next point"),
    Key("up", "↑", "move(-1, 0)", "Previous series"),
    Key("down", "↓", "move(1, 0)", "Next series"),
    Key("enter,w", "enter", "watch", "Watch a pair at this point"),
    Key("escape", "esc", "back", "Cancel, and go back to the pair"),
]
APP = [
    Key("p", "p", "app.pick_preset", "Pick a preset"),
    Key("t", "t", "app.next_theme", "Light or dark theme"),
    Key("g", "g", "app.grab_screen", "Save the screen as SVG"),
    Key("question_mark,f1", "?", "app.help", "Help"),
    Key("q", "q", "app.quit", "Quit"),
]


def _hints(text: str) -> list[tuple[str, str]]:
    return [(key, word) for key, _, word in (hint.partition(": ") for hint in text.split(", "))]


LIVE_HINTS = _hints("space: pause, [ ]: coupling, p: presets, v: view, l: log, tab: edit, - +: pace, x: kick")
LIVE_HINTS += _hints("s: sweep, a: average, m: maximize, ?: help, q: quit")
EDITING_HINTS = _hints("enter: apply, ↑ ↓: other fields, esc: leave")
TOUR_HINTS = _hints("space: pause, ← →: skip, esc: take control, q: quit")


def study_hints(points: bool, series: bool, done: bool) -> list[tuple[str, str]]:
    control = "esc: back" if done else "space: pause, esc: cancel"
    choosing = "← →: point, " * points + "↑ ↓: series, " * series
    return _hints(f"{choosing}enter: watch, {control}, e: export, p: presets, l: log, m: maximize, ?: help, q: quit")


def bindings(keys: list[Key]) -> list[BindingType]:
    """With priority, so that each key acts before the next of a burst is routed. Fields still get their text."""
    return [Binding(key.keys, key.action, key.meaning, priority=True) for key in keys]


def _spelled(pairs: list[tuple[str, str]]) -> Lines:
    return [[(key, "key"), (" " + word, "dim")] for key, word in pairs]


def footer(pairs: list[tuple[str, str]], width: int, keep: int = 2) -> Line:
    """As many hints as fit, in order, and always the last `keep`."""
    pairs = list(pairs)
    while len(lines := flowed(_spelled(pairs), width - 1)) > 1 and len(pairs) > keep:
        del pairs[-keep - 1]
    return [(" ", "dim"), *lines[0]]
