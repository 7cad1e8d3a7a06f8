"""A job estimates its remaining time from its own pace."""

from types import SimpleNamespace

import pytest

from kntui.studies.job import Job


def test_work_that_was_done_before_a_resumption_does_not_shorten_the_estimate(monkeypatch):
    """Resume at 50 %, and do a further 1 % in each quarter of a second on a simulated clock."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr("kntui.studies.job.time", SimpleNamespace(monotonic=lambda: clock.now))

    def own_work():
        for percent in range(50, 61):
            clock.now += 0.25
            yield percent / 100

    job = Job(SimpleNamespace(own_work=own_work, ensembles=[]))
    estimates = [job.seconds_left for _ in job.steps()]
    assert estimates[0] is None
    assert estimates[-1] == pytest.approx(40 * 0.25)
