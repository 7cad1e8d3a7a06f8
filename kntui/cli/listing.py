"""The command `kntui presets`, which lists the presets or prints one of them."""

import io
import sys
from pathlib import Path

from kntui.app.tour.script import BUILT_IN
from kntui.cli.arguments import Arguments
from kntui.cli.outputs import all_claimed, write_each
from kntui.errors import InputError, printable, tell
from kntui.files.atomic import check_nothing_lost, is_stream, write_text
from kntui.files.decoding import read_text
from kntui.output.formats import aligned, write_csv, write_json
from kntui.output.saving import checked_format, encoding_for
from kntui.scenarios import limits
from kntui.scenarios.files import scenario_in
from kntui.scenarios.library import locate, preset_paths, presets
from kntui.scenarios.writing import as_toml

COLUMNS = ("name", "title")


def _file_text(name: str) -> str:
    """Return a scenario's TOML file as it was written, with its comments. Any other file is converted to TOML."""
    if name == "tour" and name not in preset_paths():
        return BUILT_IN.read_text("utf-8")
    file = read_text(locate(name), limits.FILE_BYTES_WITH_NETWORK)
    scenario = scenario_in(file)
    if file.path.suffix.lower() != ".toml":
        return as_toml(scenario)
    return "".join(printable(line) + "\n" for line in file.text.removesuffix("\n").split("\n"))


def _listing(format_: str) -> str:
    cells: dict[str, list[str]] = {name: [] for name in COLUMNS}
    for preset in presets():
        if preset.problem:
            tell(preset.problem)
        if preset.scenario:
            cells["name"].append(preset.name)
            cells["title"].append(preset.scenario.title)
    text = io.StringIO()
    if format_ == "csv":
        write_csv(text, COLUMNS, [cells])
    elif format_ == "json":
        write_json(text, scenario=None, pieces=[cells])
    else:
        text.write("\n".join(aligned(COLUMNS, cells)) + "\n")
    return text.getvalue()


def show_presets(arguments: Arguments) -> int:
    name = arguments.source
    if name is not None and arguments.format:
        raise InputError("a scenario is always printed as TOML; drop --format")
    scenario_text = "" if name is None else _file_text(name)
    printed_as = arguments.format or ("table" if sys.stdout.isatty() else "csv")
    formats: dict[Path | None, str] = {None: printed_as}

    def write(path: Path | None) -> None:
        text = scenario_text or _listing(formats[path])
        if path is None:
            sys.stdout.write(text)
            return
        write_text(path, text, "utf-8" if scenario_text else encoding_for(path, formats[path], [text]))
        if not is_stream(path):
            tell(f"Wrote {f'the scenario {name}' if scenario_text else 'the list of presets'} to {path}.")

    with all_claimed(arguments.outputs):
        for path in filter(None, arguments.outputs):
            if scenario_text:
                check_nothing_lost(path, scenario_text.splitlines())
            else:
                formats[path] = checked_format(path, arguments.format, pictures=False)
        write_each(arguments.outputs, write)
    return 0
