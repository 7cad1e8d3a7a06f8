"""The three maps and the names of their rows: their titles, and the words on their borders."""

from functools import partial

from kntui.app import keys
from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.picture import DIFFERENCE, MAP_NAMES, A, B, Picture
from kntui.app.pair.maps.placement import next_differing
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.status import key_hints
from kntui.app.widgets.canvas import Canvas, Drawing, Label
from kntui.text.lines import Line, Lines, length, notice, shortened, spaced
from kntui.text.numbers import counted, kind_of_cycle


def _title(number: int, picture: Picture, frame: Frame) -> Label:
    if picture.titles:
        return picture.titles[number]
    if number == DIFFERENCE:
        return [(f"Difference: {frame.differing_shown:,}", "difference title")]
    period = (frame.cycles.period_of_a, frame.cycles.period_of_b)[number]
    is_driven = frame.controls.drive and frame.controls.q and frame.t >= 0
    remark = kind_of_cycle(period) if period else ("runs free", "copies A")[number] if is_driven else picture.subject
    if frame.inspection:
        remark = f"t = {frame.inspection.t:,}"
    return [(MAP_NAMES[number], "network title"), (f" {remark}" if remark else "", "dim")]


def _about_sites(owner: PairOwner) -> list[Label]:
    """Return the words under A, which say how many of the sites the maps show."""
    frame = owner.frame
    window, all_sites = frame.placement.window, counted(frame.spec.n, "gene" if frame.spec.model.names else "site")
    if window is None:
        return [all_sites]
    some = f"{len(window):,} of {frame.spec.n:,}"
    long = f"sites {window[0]:,}-{window[-1]:,} of {frame.spec.n:,}"
    if frame.placement.order is not None:
        long = f"{len(window):,} of {all_sites} shown"
    return [spaced([(long, "dim")], key_hints(owner, keys.MOVE_WINDOW.offered("move"))), f"{some} shown", some]


def _about_differences(owner: PairOwner) -> list[Label]:
    """Return the words under Difference. They offer the way back if the user has moved away from all differences."""
    frame = owner.frame
    window = frame.placement.window
    first = next_differing(frame.differences, window.start) if window and frame.differences is not None else None
    if window and first is not None and first not in window and owner.selection.first_site is not None:
        way_back = key_hints(owner, keys.NEXT_DIFFERING.offered("finds them"))
        return [spaced([("none in view", "dim")], way_back), way_back]
    own = keys.NEXT_DIFFERING.offered("next") if owner.selection.is_open else keys.INSPECT
    return [key_hints(owner, keys.VIEW, own), key_hints(owner, own)]


def _as_it_is(lines: Lines) -> Drawing:
    return lambda width, height: lines


def _is_blank(lines: Lines) -> bool:
    return bool(lines) and all(text.isspace() for line in lines for text, _ in line)


def _fitted_names(names: Lines, width: int) -> Lines:
    """Shorten the names that are too long, but keep the tags that follow them."""
    return [
        [(shortened(name[0][0], width - length(name[1:])), name[0][1]), *name[1:]] if name else [] for name in names
    ]


def show(maps: list[Canvas], names: Canvas, owner: PairOwner) -> None:
    frame, picture = owner.frame, owner.frame.picture
    assert picture is not None
    kick = key_hints(owner, keys.KICK)
    legend: Line = [(picture.legend, "dim")]
    subtitles: dict[int, list[Label]] = {
        A: _about_sites(owner),
        B: [spaced(legend, kick), spaced(legend, key_hints(owner, keys.KICK.offered("kick"))), kick],
        DIFFERENCE: _about_differences(owner),
    }
    for number, panel in enumerate(maps):
        drawing = _as_it_is(picture.maps[number])
        if number == DIFFERENCE and not frame.differing_shown and _is_blank(picture.maps[number]):
            drawing = partial(notice, "A and B are equal.", "good")
        panel.show(drawing, _title(number, picture, frame), *subtitles[number])
    if names.display:
        star: Line = [("*", "good"), (" coupled", "dim")] if frame.spec.model.coupled_sites else []
        title = "Genes" if frame.spec.model.names else "Sites"
        names.show(lambda width, _: _fitted_names(picture.names, width), title, star)
