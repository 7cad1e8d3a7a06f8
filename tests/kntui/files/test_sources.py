"""No command and no function replaces a file that it read, or a file of rules that someone may have edited."""

from pathlib import Path

import pytest

import kntui

RULES = "# My notes\na, b\nb, !a\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("theory res.json -o res.json", "was read"),
        ("theory res.json -o config/../res.json", "was read"),
        ("presets res.json -o res.json", "was read"),
        ("theory mine.toml --format csv -o mine.toml", "was read"),
        ("attractors mine.toml -o rules.csv", "was read"),
        ("attractors mine.toml --network mine.bnet -o rules.csv", "was read"),
        ("network --n 8 -o mine.bnet", "exists"),
        ("presets sync -o mine.toml", "exists"),
    ],
)
def test_a_command_refuses(cli, line, words):
    files = {"res.json": '{"n": 64}', "mine.toml": 'network = "rules.csv"', "rules.csv": RULES, "mine.bnet": RULES}
    for name, text in files.items():
        Path(name).write_text(text)
    outcome = cli(line)
    assert (outcome.code, words in outcome.err) == (2, True)
    assert {name: Path(name).read_text() for name in files} == files


@pytest.mark.parametrize("line", ["network --n 8 --seed 1 -o a.bnet", "presets sync -o a.toml", "theory -o a.json"])
def test_the_same_command_can_be_repeated(cli, line):
    assert [cli(line).code, cli(line).code] == [0, 0]


def test_a_table_or_a_network_is_not_saved_over_its_source(monkeypatch):
    Path("rules.csv").write_text(RULES)
    kntui.run(n=64, steps=2).save("res.json")
    table, network = kntui.theory(kntui.load("res.json")), kntui.Network.read("rules.csv")
    results = [(table, "res.json"), (kntui.run("res.json"), "res.json"), (kntui.theory(network), "rules.csv")]
    monkeypatch.chdir("config")
    for thing, name in [*results, (network, "rules.csv")]:
        with pytest.raises(kntui.InputError, match="was read"):
            thing.save(f"../{name}")
    assert Path("../rules.csv").read_text() == RULES


def test_a_program_may_save_new_work_over_its_own_file_after_reading_it():
    for n in (5, 6):
        kntui.Pair(n=n).network.save("copy.bnet")
        assert kntui.Network.read("copy.bnet").n == n
        kntui.theory(n=n).save("copy.json")
        assert kntui.load("copy.json").n == n
