"""Numbers are rounded without becoming false."""

import pytest

from kntui.text.shares import percent


@pytest.mark.parametrize(
    ("share", "decimals", "text"),
    [(0, 0, "0%"), (0.004, 0, "<1%"), (0.274, 0, "27%"), (0.996, 0, ">99%"), (1, 0, "100%"), (0.9996, 1, ">99.9%")],
)
def test_only_none_and_all_are_written_as_0_and_100_percent(share, decimals, text):
    assert percent(share, decimals) == text
