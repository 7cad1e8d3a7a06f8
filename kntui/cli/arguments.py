"""The commands, their flags and their help, and the parser that reads a command line."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

from kntui.columns import help_on_columns
from kntui.errors import InputError, did_you_mean, quoted
from kntui.files.atomic import user_path
from kntui.output.saving import TEXT_FORMATS
from kntui.registry import STUDIES
from kntui.scenarios import limits
from kntui.scenarios.kinds import whole_number
from kntui.scenarios.parameters import ALIASES, PARAMETERS, PHYSICAL, Parameters
from kntui.version import __version__


class CommandHelp(NamedTuple):
    summary: str
    examples: tuple[str, ...]


COMMANDS = {
    "watch": CommandHelp(
        "open a scenario in the app, even one named like a command", ("", "critical", "spurious --seed 5")
    ),
    "presets": CommandHelp("list the presets, or print one to start from", ("", "sync > mine.toml")),
    **{name: CommandHelp(study.summary, study.examples) for name, study in STUDIES.items()},
    "show": CommandHelp("print or convert a saved result, with no simulation", ("d.json", "d.json -o d.pdf -o d.csv")),
    "tour": CommandHelp("the model and the paper's story, in captioned scenes", ("", "lecture.toml --manual")),
}
WATCHING = (None, "watch")
"""The commands that open a scenario in the app. None stands for `kntui` without a command."""
CHOOSING_Y = ("run", "sweep", "theory")
"""The studies in which `y` chooses what is plotted."""
NUMBERS = """Numbers: 0.29, 1e-4, 1/3, 10_000, 2^14.
Lists: 0.25,0.29.
Ranges: start:stop:count, ends included; start:stop:count:log for equal ratios."""
APP_EXAMPLES = """examples:
  kntui                       watch two networks fall into step
  kntui spurious --seed 5     a preset, with a parameter changed
  kntui fig7                  a figure of the paper, live
  kntui cells.bnet            two copies of a network of your own
  kntui sweep --q 0:0.5:26 --eta 1e-4 -o sweep.csv"""


class Arguments(argparse.Namespace):
    """A parsed command line. The flags of the app are further attributes, named like the fields of its `Options`."""

    command: str | None
    """The command's name, or None if no command was given, which opens the app as `watch` does."""
    source: str | None
    overrides: dict[str, str]
    """The parameters that were given as flags, with their values as typed."""
    outputs: list[Path | None]
    """The files to write. None stands for standard output, which is the default."""
    ascii: bool
    format: str | None = None
    threads: int | None = None
    scheduler: str | None = None


class _Once(argparse.Action):
    """An argparse action that stores a flag's value, and refuses a flag that is given twice."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, value: object, option: str | None = None
    ) -> None:
        if getattr(namespace, self.dest) is not None:
            raise InputError(f"{option} is given twice; keep one")
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises `InputError` where argparse would print its usage and exit."""

    def error(self, message: str) -> NoReturn:
        if missing := re.fullmatch(r"argument (?:-\w/)?(--\w+): expected one argument", message):
            flag = missing[1]
            message = f"{flag} needs a value; write {flag}=VALUE if the value starts with a dash"
        raise InputError(f"{message}; see `{self.prog} --help`")


def _empty_parser(command: str | None) -> _Parser:
    if command is None:
        listing = "\n".join(f"  {name:12}{about.summary}" for name, about in COMMANDS.items())
        summary = f"Watch two coupled Kauffman networks synchronize.\n\ncommands (see `kntui help COMMAND`):\n{listing}"
        name, usage, epilog = "kntui", "kntui [COMMAND] [SCENARIO] [options]", APP_EXAMPLES
    else:
        name = f"kntui {command}"
        operand = {"presets": " [NAME]", "show": " FILE", "tour": " [FILE]"}.get(command, " [SCENARIO]")
        usage = f"{name}{operand} [options]"
        summary = COMMANDS[command].summary
        epilog = "examples:\n" + "\n".join(f"  {name} {example}".rstrip() for example in COMMANDS[command].examples)
        if command in STUDIES:
            epilog = f"{help_on_columns(command)}\n\n{epilog}"
    return _Parser(
        name, usage, summary, epilog, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )


def _add_scenario(parser: _Parser, command: str | None) -> None:
    parser.add_argument(
        "source", nargs="?", metavar="SCENARIO", help="a preset's name, a TOML file, a JSON result or a network file"
    )
    group = parser.add_argument_group("parameters, which override the scenario", NUMBERS)
    display = [Parameters.study, Parameters.view, Parameters.scale] if command in WATCHING else [Parameters.scale]
    display += [Parameters.y] * (command in (*WATCHING, *CHOOSING_Y))
    own_defaults = STUDIES[command].defaults if command in STUDIES else {}
    own_meanings = STUDIES[command].meanings if command in STUDIES else {}
    for parameter in [*PHYSICAL, Parameters.start, *display]:
        default = "" if parameter.default is None else f"; default {parameter.spelled(parameter.default)}"
        if own := own_defaults.get(parameter.name):
            default = "; default " + f"{own.value} {own.remark}".strip()
        meaning = f"{own_meanings.get(parameter.name, parameter.meaning)} ({parameter.allowed}{default})"
        if command in STUDIES and parameter.name in STUDIES[command].unused:
            meaning = "It plays no part in this command"
        group.add_argument(f"--{parameter.name}", action=_Once, metavar=parameter.metavar, help=meaning)


def _output_help(command: str) -> str:
    if command == "presets":
        return "write the list as .csv, .json or .txt, or the named preset as TOML"
    network = "; .bnet writes the network itself" if command == "network" else ""
    return f"write the result as .csv, .json or .txt, or its figure as .png, .svg or .pdf{network}"


def _parser(command: str | None) -> _Parser:
    parser = _empty_parser(command)
    add = parser.add_argument
    add("--version", action="version", version=f"kntui {__version__}")
    add("--ascii", action="store_true", help="draw with ASCII only")
    if command == "presets":
        add("source", nargs="?", metavar="NAME", help="print this preset, or any scenario file, as TOML")
    elif command == "show":
        add("source", metavar="FILE", help="a result that was saved as JSON")
    elif command == "tour":
        add("source", nargs="?", metavar="FILE", help="a script of your own; `kntui presets tour` prints an example")
        add("--loop", dest="loop_tour", action="store_true", help="start the tour again when it ends")
        add("--manual", dest="tour_by_hand", action="store_true", help="use no timer: the arrow keys change the scene")
        add("--scene", action=_Once, metavar="N", help="start at scene N, counted from 1")
    else:
        _add_scenario(parser, command)
    if command in (*WATCHING, "tour"):
        add("--paused", action="store_true", help="open paused; the space bar starts the pair")
        add("--fps", action=_Once, metavar="N", help="draw at most N frames per second (1 to 60; default 15)")
    else:
        add(
            "--format",
            action=_Once,
            choices=TEXT_FORMATS.values(),
            help="the output's format (default: table on a terminal, csv in a pipe)",
        )
        add("-o", "--output", action="append", metavar="FILE", help=f"{_output_help(command)}; may be repeated")
    if command not in ("presets", "show"):
        add("--threads", action=_Once, metavar="N", help="worker threads (default: one for each usable core)")
    if command in WATCHING or (command in STUDIES and STUDIES[command].simulated):
        add("--scheduler", action=_Once, metavar="ADDRESS", help="run studies on a Dask cluster")
    return parser


def _normalized(words: Sequence[str]) -> list[str]:
    """Return the words with each flag in its standard spelling, so that --N becomes --n and --η becomes --eta."""
    result: list[str] = []
    for position, word in enumerate(words):
        # A bare "--" ends the flags, so the words after it stay as they were typed.
        if word == "--":
            return [*result, *words[position:]]
        if word.startswith("--"):
            flag, equals, value = word.removeprefix("--").partition("=")
            word = f"--{ALIASES.get(flag.lower(), flag.lower())}{equals}{value}"
        result.append(word)
    return result


def _refuse(unknown: list[str], parser: _Parser, command: str | None, source: str | None) -> NoReturn:
    """Raise an `InputError` about the first word that the parser did not recognize."""
    see = f"See `{parser.prog} --help`."
    flags = [word.partition("=")[0] for word in unknown if word.startswith("-")]
    if not flags:
        hint = "" if command else did_you_mean(source or "", COMMANDS)
        raise InputError(f"did not expect {quoted(unknown[0])}. {hint}{see}")
    known = [option.lstrip("-") for action in parser._actions for option in action.option_strings]
    hint = did_you_mean(flags[0].lstrip("-"), known).replace(" '", " '--")
    if command in WATCHING and flags[0] in ("-o", "--output", "--format"):
        hint = "Results come from a command, such as `kntui run` or `kntui sweep`. "
    raise InputError(f"unknown flag {quoted(flags[0])}. {hint}{see}")


def _as_help_flag(topics: Sequence[str]) -> list[str]:
    """Translate the words after `kntui help` into a --help flag: `kntui help run` means `kntui run --help`."""
    topic = topics[0] if topics else "help"
    if topic in COMMANDS:
        return [topic, "--help"]
    if topic == "help" or topic.startswith("-"):
        return ["--help"]
    raise InputError(f"no command is named {quoted(topic)}. {did_you_mean(topic, COMMANDS)}See `kntui help`.")


def parse(words: Sequence[str]) -> Arguments:
    if words and words[0] == "help":
        words = _as_help_flag(words[1:])
    command = words[0] if words and words[0] in COMMANDS else None
    parser = _parser(command)
    arguments, unknown = parser.parse_known_args(
        _normalized(words[1:] if command else words), Arguments(command=command)
    )
    if command is None and arguments.source in COMMANDS:
        raise InputError(f"the command comes before its flags: kntui {arguments.source} ...")
    if unknown:
        _refuse(unknown, parser, command, arguments.source)
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    arguments.overrides = {name: value for name, value in given.items() if name in PARAMETERS}
    arguments.outputs = [None if name == "-" else user_path(name) for name in given.get("output", ["-"])]
    for name, most in {"threads": limits.THREADS, "fps": 60, "scene": 10**6}.items():
        if name in given:
            setattr(arguments, name, whole_number(name, given[name], 1, most))
    return arguments
