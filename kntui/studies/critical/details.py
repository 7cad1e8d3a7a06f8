"""The curves behind the estimates of `critical`, as plain data."""

from dataclasses import dataclass

from kntui.results.result import Details


@dataclass(frozen=True)
class Decay:
    """D(t) at one coupling."""

    q: float
    t: list[float]
    distance: list[float]


@dataclass(frozen=True)
class SearchCurves:
    decays: list[Decay]
    """A few curves of the latest scan. The middle one lies nearest to q_c."""
    below_q_c: list[float]
    """The values of q_c - q in the scan that gives beta."""
    steady: list[float]
    """The steady distance at each of those values."""


@dataclass(frozen=True)
class Searches(Details):
    curves: tuple[SearchCurves, ...] = ()
    """The curves of each row's search."""
