"""Scenario files are read in the many ways that people save them, and a bad file gets a clear message."""

import subprocess
import sys
from pathlib import Path

import pytest

import kntui
from kntui import InputError, Scenario
from kntui.scenarios import limits
from kntui.scenarios.writing import as_toml

CLEAN = '# café\ntitle = "Plain"\nn = 10000\nk = 4\nq = 0.25\neta = 0.0001\n'


def loaded(tmp_path, content):
    path = tmp_path / "mine.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return kntui.load(path)


def test_a_text_file_is_a_scenario_or_a_network_by_its_content():
    Path("a.txt").write_text("n = 20\nq = 0.5\n")
    Path("b.txt").write_text("p = q and not k\nq = !p\n")
    Path("c.txt").write_text("n = 20\nq = 7\n")
    assert (kntui.load("a.txt").n, kntui.load("b.txt").network.names) == (20, ["p", "q", "k"])
    with pytest.raises(InputError, match="line 2: q: must be from 0 to 1"):
        kntui.load("c.txt")


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-32", "cp1252", "mac-roman")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("n =", "N =").replace("k =", "K ="),
        CLEAN.replace("eta", "η"),
        ("\N{BYTE ORDER MARK}" + CLEAN).encode("utf-16-be"),
        CLEAN.replace("10000", "1e4").replace("0.25", '"1/4"'),
        CLEAN.replace("10000", "10^4  # sites").replace("0.25", "1/4"),
        CLEAN.replace('"Plain"', "“Plain”"),
        "format = 1\n" + CLEAN,
    ],
)
def test_files_as_people_save_them_equal_the_clean_one(tmp_path, content):
    assert loaded(tmp_path, content) == Scenario(title="Plain", n=10_000, k=4, q=0.25, eta=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32", "cp1252"])
def test_accents_survive_each_encoding_of_the_manual(tmp_path, encoding):
    assert loaded(tmp_path, 'title = "Damián"'.encode(encoding)).title == "Damián"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_result_that_is_read_only_in_part_keeps_its_accents(tmp_path, monkeypatch, encoding):
    text = '{"scenario": {"title": "Damián"}, "rows": ["' + "κ" * 2**21 + '"]}'
    for most_bytes in (3 * 2**20, 3 * 2**20 + (1 if encoding == "utf-8" else 2)):
        monkeypatch.setattr(limits, "FILE_BYTES_WITH_NETWORK", most_bytes)
        assert loaded(tmp_path, text.encode(encoding)).title == "Damián"


def test_a_preset_is_read_without_loading_the_decoder():
    code = "import sys, kntui; kntui.load('myeloid'); print('bs4' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("n = 5\nq = 0,29", "line 2: q: .*decimal comma"),
        ("n = 5\n\nsede = 1", "line 3: unknown key 'sede'. Did you mean 'seed'"),
        ("q = 0.1\nq = 0.2", "line 2: q is given twice"),
        ("eta = 0.1\nη = 0.2", "line 2: eta is given twice"),
        ("q = nan", "line 1: q: 'nan' is not a number"),
        ("n = true", "line 1: n: 'true'"),
        ("n = 1.000", "line 1: .*thousands"),
        ("rule = 22\np = 0.5", "line 2: p does not belong"),
        ("format = 2\nfuture = 1", "format 2 is newer"),
        ("[scenario]\nn = 5", "line 1: .*flat"),
        ('title = "open', "line 1: cannot read"),
        (CLEAN.encode("utf-16-le"), "save text as UTF-8"),
        ("q: 0.3", "line 1: .*key = value"),
        ("q = [[0.1]]", "not a number"),
        ("q = " + "[" * 5000, "nested"),
        ("a" + ".a" * 50_000 + " = 1", "nested"),
        ("n = " + "9" * 9000, "digits"),
        ("# " + "x" * (1 << 20), "larger than 1 MiB"),
        ("# n = 5", "sets nothing"),
        ("n = 10:10:50", "start:stop:count.*all equal"),
        ("n = 10:20:100", "start:stop:count.*not all whole"),
        ("[[changes]]\nq = 0.5", "a table with t"),
        ("[[changes]]\nt = 1\nkick = true", "number of sites of B"),
        pytest.param("title = a" + " " * 500_000 + "b", "at most 2000 characters", id="spaces"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on, for a while", "not a text file"),
        ('{"scenario": {"q": 0.1, "q": 0.2}}', "q is given twice"),
        ('{"scenario": {"q": NaN}}', "not a number"),
        ('{"scenario": {"n": 5', "not valid JSON"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_bad_file_names_itself_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        loaded(tmp_path, content)


@pytest.mark.parametrize("name", ["sync", "fig3", "fig8", "conjecture"])
def test_a_saved_scenario_reads_back_the_same(tmp_path, name):
    scenario = kntui.load(name, title='[b]"quoted"\x1b[31m')
    again = loaded(tmp_path, as_toml(scenario))
    assert again.cases()[-1].spec() == scenario.cases()[-1].spec()
    assert again.given.items() >= scenario.given.items()


def test_quotes_are_added_to_any_number_of_lines_but_never_within_a_string(tmp_path):
    changes = "".join(f"[[changes]]\nt = {t}\nη = 1/3\n" for t in range(500))
    scenario = loaded(tmp_path, f'description = """\nq = 1/3\n# so\n"""\nq = [\n0.5,\n]\n{changes}')
    assert (scenario.description, scenario.q) == ("q = 1/3\n# so", 0.5)
    assert [change.controls.eta for change in scenario.changes] == [1 / 3] * 500


def test_a_change_keeps_the_controls_that_it_omits(tmp_path):
    text = 'n = 20\neta = 0.25\ncoupling = "drive"\n[[changes]]\nt = 9\nkick = 50\n[[changes]]\nt = 5\nq = 0.5\n'
    scenario = loaded(tmp_path, text).replace(eta=0.125)
    expected = [(5, 0.5, 0.125, True, 0), (9, 0.5, 0.125, True, 20)]
    for each in (scenario, loaded(tmp_path, as_toml(scenario))):
        assert [(change.t, *change.controls[:3], change.kick) for change in each.changes] == expected
    assert kntui.run(scenario, steps=10, seed=1)["q"][-1] == 0.5
