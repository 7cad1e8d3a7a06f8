"""Each output format has the right content, and a JSON result repeats its run."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui.output.formats import write_csv
from kntui.scenarios import limits

SMALL = "--n 100 --steps 5 --seed 1"


def test_a_search_that_finds_nothing_gives_an_empty_table_in_every_format(cli):
    for ending in ("--format table", "--format json", "-o none.png"):
        outcome = cli(f"attractors --n 500 --steps 20 --seed 1 {ending}")
        assert (outcome.code, "100.0% of the starts had not settled" in outcome.err) == (0, True)


@pytest.mark.parametrize(
    ("line", "header"),
    [
        (f"run {SMALL}", "t,D,D_sem,D_annealed,synchronized,synchronized_sem"),
        (f"run {SMALL} --rule 22,30 --q 0.1,0.2", "rule,q,t,D,D_sem,D_annealed,D_pair,synchronized,synchronized_sem"),
        (f"sweep {SMALL} --K 2,3 --q 0.1", "k,q,D,D_sem,D_annealed"),
        ("theory --η 1e-4", "q,q_c,D_annealed,relaxation_time,phase"),
        (f"sites {SMALL}", "quantity,xi,measured,measured_sem,predicted"),
        ("presets", "name,title"),
    ],
)
def test_a_pipe_gets_csv_with_these_columns(cli, line, header):
    outcome = cli(line)
    assert (outcome.code, outcome.out.splitlines()[0]) == (0, header)


def test_what_does_not_exist_is_empty_or_null_and_is_explained(cli):
    assert cli("theory --k 1").rows[0]["q_c"] == cli(f"run {SMALL}").rows[0]["D_sem"] == ""
    outcome = cli("theory --rule 0 --theta 1 --format json")
    assert json.loads(outcome.out)["rows"][0]["D_annealed"] is None
    assert "undefined for rule 0" in outcome.err
    assert "no number for theta below 1" in cli("theory --rule 22").err


@pytest.mark.parametrize(
    "line", ["run --q 0.2,1/3 --realizations 70", "sweep --rule 30", "sites", "theory", "critical"]
)
def test_a_json_result_repeats_its_run(cli, line):
    assert cli(f"{line} --n 100 --steps 40 -o first.json").code == 0
    assert cli(f"{line.split()[0]} first.json -o second.json").code == 0
    assert Path("first.json").read_text() == Path("second.json").read_text()


def test_a_result_larger_than_the_limit_on_files_still_repeats(cli):
    cli("run --n 10 --steps 30000 -o long.json")
    assert Path("long.json").stat().st_size > limits.FILE_BYTES
    assert kntui.load("long.json").steps == 30_000


@pytest.mark.parametrize(
    ("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml"), ("txt", b"t ")]
)
def test_the_extension_picks_the_format(cli, suffix, magic):
    Path("odd.toml").write_text("title = '$\\bad{ $ math'\nscale = 'loglog'\nq = 1")
    assert cli(f"run odd.toml {SMALL} -o out.{suffix}").code == 0
    assert Path(f"out.{suffix}").read_bytes().startswith(magic)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1+1"])
def test_csv_keeps_a_spreadsheet_from_reading_text_as_a_formula_and_leaves_numbers_alone(name):
    stream = io.StringIO()
    write_csv(stream, ["name", "xi"], [{"name": [name], "xi": [-0.5]}])
    assert stream.getvalue() == f"name,xi\n'{name},-0.5\n"


def test_a_table_of_many_pieces_reads_back_exactly_with_its_awkward_text_and_its_gaps():
    random, count = np.random.default_rng(1), 40_000
    numbers = random.normal(size=count) * 10.0 ** random.integers(-300, 300, count)
    numbers[::7], numbers[1::70] = np.nan, np.inf
    texts = np.resize(["null", 'a,"b"', "%s é", ""], count)
    table = kntui.Table({"null, 5%": numbers, "text": texts, "length": np.resize([2, np.nan], count)}, kntui.Scenario())
    table.save("table.csv")
    table.save("table.json")
    expected = [
        {"null, 5%": number if np.isfinite(number) else None, "text": text or None, "length": None if row % 2 else 2}
        for row, (number, text) in enumerate(zip(numbers.tolist(), texts.tolist(), strict=True))
    ]
    lines = Path("table.json").read_text("ascii").splitlines()
    assert json.loads("".join(lines))["rows"] == list(table.rows()) == expected
    assert lines[5] == '    {"null, 5%": null, "text": "null", "length": 2},'
    kinds = {"null, 5%": float, "text": str, "length": int}
    rows = csv.DictReader(Path("table.csv").read_text("utf-8-sig").splitlines())
    assert [{name: kinds[name](cell) if cell else None for name, cell in row.items()} for row in rows] == expected


def test_a_theory_map_of_100_by_100_values_has_the_right_value_at_each_setting():
    table = kntui.theory(k=2, p="0.01:0.5:100", alpha="0.01:1:100", q=0.01, eta=0.001)
    p, alpha, d = table.p, table.alpha, table.D_annealed
    following = 0.001 + 0.998 * 0.99 * ((1 - alpha) * d + alpha * 2 * p * (1 - p) * (2 * d - d**2))
    assert len(set(zip(p, alpha, strict=True))) == 10_000
    np.testing.assert_allclose(following, d, rtol=1e-14)
    with pytest.raises(kntui.InputError, match="10,000 series"):
        kntui.theory(p="0:1:101", alpha="0.01:1:100")
