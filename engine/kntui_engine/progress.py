"""Long work, which is always a generator that yields after each short slice.

The caller can then pause the work, cancel it or show its progress. A slice yields the share of the work that is done,
or None if it does not know that share.
"""

from collections.abc import Generator
from typing import TypeVar

Outcome = TypeVar("Outcome")
Work = Generator[float | None, None, Outcome]


def finish(work: Work[Outcome]) -> Outcome:
    """Do all of the work at once, and return its outcome."""
    while True:
        try:
            next(work)
        except StopIteration as finished:
            outcome: Outcome = finished.value
            return outcome


def as_part(work: Work[Outcome], begin: float, end: float) -> Work[Outcome]:
    """Do the work and return its outcome. Yield its progress, rescaled to run from `begin` to `end`."""
    while True:
        try:
            share = next(work)
        except StopIteration as finished:
            outcome: Outcome = finished.value
            return outcome
        yield None if share is None else begin + (end - begin) * share
