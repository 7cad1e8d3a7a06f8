"""The report that a command prints on a terminal fits the window and shows the right numbers."""

import re
import sys

import pytest

from tests.processes import KNTUI
from tests.pty_session import Session

SMALL = "--n 100 --steps 40 --realizations 16"


@pytest.fixture
def on_terminal(cli, monkeypatch):
    def call(line):
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        outcome = cli(line)
        assert outcome.code == 0
        return re.sub(r"\x1b\[[\d;]*m", "", outcome.out)

    return call


@pytest.mark.parametrize(
    "line",
    [
        "run sync --settle 3",
        f"run {SMALL} --rule 0,22,90 --q 0:1:7",
        "sweep fig8 --n 128,256,512 --steps 50 --settle 50 --realizations 256",
        f"sweep fig9 {SMALL}",
        "theory fig5",
        "theory --rule 0:15:16 --q 0:1:5",
        f"critical {SMALL} --rule 22 --theta 1 --seed 1",
        f"critical {SMALL} --p 0.05,0.1,0.3,0.4,0.5 --seed 1",
    ],
)
def test_a_report_fits_80_by_24_with_its_plot(on_terminal, line):
    lines = on_terminal(line).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert sum(bool(re.match(r" *[-\d.e]+[⣀⠤⠒⠉]", text)) for text in lines) >= 3  # These are the ticks of the y axis.


@pytest.mark.parametrize(
    ("line", "last_number"),
    [(f"sites table1 {SMALL}", r"111 +0\.\d+ +0\.0755"), ("network myeloid --steps 40", r"Gata2 +0")],
)
def test_a_result_that_is_a_table_is_printed_whole(on_terminal, line, last_number):
    assert re.search(last_number, on_terminal(line))


def test_a_single_row_of_many_columns_fits_too(on_terminal):
    shown = on_terminal("theory --rule 22")
    assert "p_7" in shown
    assert len(shown.splitlines()) <= 22


def test_the_whole_report_has_the_insets(on_terminal):
    assert "D*(eta)" not in on_terminal("theory fig5")
    assert "D*(eta)" in on_terminal("theory fig5 --format table")


def test_the_short_table_has_the_first_and_the_last_row_and_says_how_to_get_the_rest(on_terminal):
    shown = on_terminal("run --n 1000 --q 0.6 --seed 1 --steps 30")
    assert re.findall(r"(?m)^ *(\d+) +[\d.e-]+ +[\d.e-]+", shown)[-4:] == ["0", "10", "20", "30"]
    assert "4 of 31 rows" in shown


def test_the_short_table_of_a_ring_has_no_theory(on_terminal):
    assert "D_annealed" not in on_terminal(f"run {SMALL} --rule 22")
    assert "D_annealed" in on_terminal(f"run {SMALL} --rule 22 --theta 1")


def test_on_a_real_terminal_a_command_draws_a_plot_and_a_short_table():
    with Session([*KNTUI, "run", "sync", "--ascii"], (80, 24)) as terminal:
        assert terminal.exit_code() == 0
        assert terminal.output.isascii()
        assert re.search(r"(?s)seed=.*annealed.*D_annealed.*\d of 1,001 rows", terminal.text)
