"""The command `presets` lists the presets, and prints any of them as a scenario file."""

from pathlib import Path

import kntui


def test_a_broken_file_hides_no_other_preset_and_titles_stay_text(cli, user_folder):
    (user_folder / "broken.toml").write_text("q = 7")
    (user_folder / "sync.toml").write_text('title = "=cmd() [/b] \\u001b[2J"')
    outcome = cli("presets")
    assert {"name": "my-sync", "title": "'=cmd() [/b] \\x1b[2J"} in outcome.rows
    assert outcome.rows[0]["name"] == "sync"
    assert "broken.toml: line 1" in outcome.err


def test_a_printed_preset_is_a_file_to_start_from(cli):
    Path("mine.toml").write_text(cli("presets fig3").out)
    assert kntui.load("mine.toml") == kntui.load("fig3")
