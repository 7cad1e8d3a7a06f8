"""The public functions explain themselves, accept numpy's integers and can be interrupted."""

import doctest
import io
import signal
import sys

import numpy as np
import pytest

import kntui
from tests.pty_session import Session

PROGRESS_BAR = r"\[[#-]+\] +\d+%"


@pytest.mark.parametrize("name", kntui.__all__)
def test_help_explains_each_public_name_and_its_examples_are_right(name):
    text = getattr(kntui, name).__doc__
    assert "Args:" in text or "Attributes:" in text
    names = {name: getattr(kntui, name) for name in kntui.__all__}
    examples = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_numpy_integers_count_as_integers():
    assert len(kntui.run(n=np.int32(20), steps=np.uint8(3), threads=np.int64(1), seed=np.uint64(2**63 - 1))) == 4


def test_a_long_call_shows_progress_on_a_terminal_and_ctrl_c_stops_it():
    code = "import kntui\ntry: kntui.sweep(n=50_000, eta=1e-3, steps=10**8)\nexcept KeyboardInterrupt: print('stopped')"
    with Session([sys.executable, "-c", code]) as terminal:
        terminal.expect(PROGRESS_BAR)
        terminal.process.send_signal(signal.SIGINT)
        terminal.expect("stopped")
        assert terminal.process.wait(30) == 0


def test_ctrl_c_during_the_first_drawing_of_the_bar_still_erases_it(monkeypatch):
    class InterruptedTerminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            super().write(text)
            if "%" in text:
                raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stderr", terminal := InterruptedTerminal())
    with pytest.raises(KeyboardInterrupt):
        kntui.sweep(n=1000, eta=1e-3, steps=10**8)
    _, bar, blank, after = terminal.getvalue().split("\r")
    assert (blank, after) == (" " * len(bar), "")
