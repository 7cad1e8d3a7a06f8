"""The command `kntui presets`, which lists the presets or prints one of them."""

import io
import sys

from kntui.app.tour.script import BUILT_IN
from kntui.cli.arguments import Arguments
from kntui.cli.messages import tell
from kntui.errors import InputError, printable
from kntui.files.atomic import check_nothing_lost, check_writable, is_stream, write_text
from kntui.files.decoding import read_text
from kntui.output.formats import aligned, write_csv, write_json
from kntui.output.saving import Format, checked_format, encoding_for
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


def _listing(format_: Format) -> str:
    cells: dict[str, list[str]] = {name: [] for name in COLUMNS}
    for preset in presets():
        if preset.problem:
            tell(preset.problem)
        if preset.scenario:
            cells["name"].append(preset.name)
            cells["title"].append(preset.scenario.title)
    text = io.StringIO()
    if format_ == Format.CSV:
        write_csv(text, COLUMNS, [cells])
    elif format_ == Format.JSON:
        write_json(text, scenario=None, pieces=[cells])
    else:
        text.write("\n".join(aligned(COLUMNS, cells)) + "\n")
    return text.getvalue()


def show_presets(arguments: Arguments) -> int:
    output = arguments.output_path
    encoding = "utf-8"
    if arguments.source is not None:
        if arguments.format:
            raise InputError("a scenario is always printed as TOML; drop --format")
        text = _file_text(arguments.source)
    elif output:
        format_ = checked_format(output, arguments.format, pictures=False)
        text = _listing(format_)
        encoding = encoding_for(output, format_, [text])
    else:
        default_format = Format.TABLE if sys.stdout.isatty() else Format.CSV
        text = _listing(arguments.format or default_format)
    if output:
        check_writable(output)
        if arguments.source is not None:
            check_nothing_lost(output, text.splitlines())
        write_text(output, text, encoding)
        if not is_stream(output):
            content = "the list of presets" if arguments.source is None else f"the scenario {arguments.source}"
            tell(f"Wrote {content} to {output}.")
    else:
        sys.stdout.write(text)
    return 0
