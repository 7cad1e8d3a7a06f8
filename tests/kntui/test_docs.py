"""The code in the documentation runs and does what the text says, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import kntui
from kntui.charts.drawing import draw
from kntui.cli.arguments import WATCHING, parse
from tests.paths import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose_of(page):
    """Return the text of a page without its code blocks."""
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def anchors_of(page):
    """Return the anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_leads_to_a_file_and_to_a_heading_that_exist(page):
    links = re.findall(r"\]\(([^)]+)\)", prose_of(page))
    relative_links = [link for link in links if "://" not in link]
    assert [link for link in relative_links if not resolves(link, page)] == []


def blocks_of(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page, "console")], ids=lambda page: page.name)
def test_each_console_example_prints_what_the_page_shows(page, cli):
    """An example that shows no output must succeed. One that opens the app must give a pair that runs."""
    for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks_of(page, "console")), re.M):
        program, *words = shlex.split(line, comments=True)
        assert program in ("head", "kntui")
        if program == "head":
            count, name = words
            assert Path(name).read_text("utf-8").splitlines()[: -int(count)] == shown.splitlines()
        elif (arguments := parse(words)).command in WATCHING:
            assert len(kntui.Pair(arguments.source, **arguments.overrides).advance(3)) == 3
        else:
            outcome = cli(words)
            assert outcome.code == 0, outcome.err
            assert not shown or outcome.out + outcome.err == shown


def test_the_manuals_scenario_file_is_read():
    Path("mine.toml").write_text(blocks_of(ROOT / "docs" / "scenarios.md", "toml")[0])
    assert kntui.load("mine.toml") == kntui.Scenario(title="Four inputs", n=2**14, k=4, q=[0.45, 0.5], seed=1)


def test_the_manuals_rules_are_read():
    styles, phrases = blocks_of(ROOT / "docs" / "networks.md", "text")
    networks = [kntui.Scenario(network=f"{line}\n").network for line in styles.splitlines()]
    assert [network.tables[0].tolist() for network in networks] == [[0, 0, 1, 0]] * 4
    assert kntui.Scenario(network=phrases).network.names == ["Cell death", "Ana's target", "CYCD3;1", "heat shock"]


def test_the_code_of_the_python_page_runs():
    names = {}
    exec("".join(blocks_of(ROOT / "docs" / "python.md", "python")), names)
    assert names["free"].min() > names["driven"][-1] == 0
    state = names["pair"].a
    expected = names["network"].step(state).tolist()
    assert names["theirs"].update_network_synchronously(state).tolist() == expected
    assert names["back"].update_network_synchronously(state).tolist() == expected


@pytest.mark.parametrize(
    "line", re.findall(r"kntui ((?:run|sweep|theory) [^`\n]*)", (ROOT / "docs/experiments.md").read_text())
)
def test_each_standard_experiment_gives_a_picture(line):
    arguments = parse(shlex.split(line))
    study = getattr(kntui, arguments.command)
    smaller = {} if study is kntui.theory else {"realizations": 2, "transient": 9}
    chart = study(arguments.source, **arguments.overrides | smaller).charts()[0]
    assert len(draw(chart, 78, 18)) == 18
