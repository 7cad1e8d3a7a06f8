"""The commands and their flags."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from kntui.errors import InputError, did_you_mean, quoted
from kntui.scenarios import limits
from kntui.scenarios.numerals import spell
from kntui.scenarios.parameters import ALIASES, PARAMETERS, PHYSICAL, Parameter
from kntui.version import __version__

COMMANDS = {
    "presets": ("list the presets, or print one to start from", "", "sync > mine.toml"),
    "run": ("D(t) for t = 0..steps", "critical", "--n 1000 --q 0.25,0.29 --realizations 1000 -o decay.csv"),
    "sweep": ("the steady D for each value of the parameters", "--q 0:0.5:26 --eta 1e-4", "fig7 -o fig7.png"),
    "theory": ("the annealed model alone, at once", "--k 4 --q 0:1:11", "--rule 22 --theta 1 --q 0.5"),
    "sites": ("density, stable core and neighbourhood frequencies", "--k 2", "table1"),
    "critical": ("measure q_c and the critical exponents", "--k 3", "--rule 22 --theta 0"),
    "tour": ("the paper's story in two minutes, captioned", "", "--loop"),
}
NUMBERS = "Numbers: 0.29, 1e-4, 1/3, 10_000, 2^14. Lists: 0.25,0.29. Ranges: start:stop:count, ends included."
APP_EXAMPLES = """examples:
  kntui                       watch two networks fall into step
  kntui spurious --seed 5     a preset, with a parameter changed
  kntui fig7                  a figure of the paper, live
  kntui sweep --q 0:0.5:26 --eta 1e-4 -o sweep.csv"""
APP_DISPLAY = ("study", "view", "scale")


class _Once(argparse.Action):
    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            raise InputError(f"{option} is given twice; keep one")
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _add_parameter(group: Any, parameter: Parameter[Any]) -> None:
    default = "" if parameter.default is None else f"; default {spell(parameter.default)}"
    meaning = f"{parameter.meaning} ({parameter.allowed}{default})"
    group.add_argument(f"--{parameter.name}", action=_Once, metavar="X", help=meaning)


def _parser(command: str | None) -> _Parser:
    if command:
        summary, *examples = COMMANDS[command]
        epilog = "examples:\n" + "\n".join(f"  kntui {command} {example}".rstrip() for example in examples)
    else:
        listing = "\n".join(f"  {name:10}{about[0]}" for name, about in COMMANDS.items())
        summary = f"Watch two coupled Kauffman networks synchronize.\n\ncommands (each has its own --help):\n{listing}"
        epilog = APP_EXAMPLES
    operand = {"presets": " [NAME]", "tour": ""}.get(command or "", " [SCENARIO]")
    parser = _Parser(
        f"kntui {command or ''}".strip(),
        f"kntui {command or '[COMMAND]'}{operand} [options]",
        summary,
        epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--version", action="version", version=f"kntui {__version__}")
    add("--ascii", action="store_true", help="draw with ASCII only")
    if command == "presets":
        add("source", nargs="?", metavar="NAME", help="print this preset's file")
    elif command == "tour":
        add("--loop", action="store_true", help="start again at the end")
    else:
        add("source", nargs="?", metavar="SCENARIO", help="a preset's name, a TOML file or a JSON result")
        group = parser.add_argument_group("parameters, which override the scenario", NUMBERS.replace(". ", ".\n"))
        for parameter in PHYSICAL + [PARAMETERS[name] for name in APP_DISPLAY if not command or name == "scale"]:
            _add_parameter(group, parameter)
    if command in (None, "tour"):
        add("--fps", action=_Once, metavar="N", help="most frames a second (1 to 60; default 15)")
    else:
        add(
            "--format",
            action=_Once,
            choices=("table", "csv", "json"),
            help="default: table on a terminal, csv in a pipe",
        )
        add("-o", "--output", action=_Once, metavar="FILE", help="write csv, json, txt, png, svg or pdf")
    if command != "presets":
        add("--threads", action=_Once, metavar="N", help="default: every core that the process may use")
    if command not in ("presets", "tour", "theory"):
        add("--scheduler", action=_Once, metavar="ADDRESS", help="run studies on a Dask cluster")
    return parser


def _normalized(words: Sequence[str]) -> list[str]:
    """--N and --η become --n and --eta, and a negative value is tied to its flag, so it gets our message."""
    result: list[str] = []
    for word in words:
        flag, equals, value = word.partition("=")
        if flag.startswith("--"):
            word = "--" + ALIASES.get(flag[2:].lower(), flag[2:].lower()) + equals + value
        if re.match(r"-[\d.]", word) and result and re.fullmatch(r"--\w+", result[-1]):
            result[-1] += "=" + word
        else:
            result.append(word)
    return result


def parse(words: Sequence[str]) -> argparse.Namespace:
    """`command` is None for the app, and `overrides` holds the parameters that were given."""
    command = words[0] if words and words[0] in COMMANDS else None
    parser = _parser(command)
    arguments, unknown = parser.parse_known_args(_normalized(words[1:] if command else words))
    if not command and getattr(arguments, "source", None) in COMMANDS:
        raise InputError(f"the command comes before its flags: kntui {arguments.source} ...")
    if flags := [word.partition("=")[0] for word in unknown if word.startswith("-")]:
        known = [option for action in parser._actions for option in action.option_strings]
        hint = did_you_mean("--" + flags[0].lstrip("-"), known)
        if not command and flags[0] in ("-o", "--output", "--format"):
            hint = "Results come from a command, such as `kntui run` or `kntui sweep`. "
        raise InputError(f"unknown flag {quoted(flags[0])}. {hint}See `{parser.prog} --help`.")
    if unknown:
        hint = "" if command else did_you_mean(arguments.source or "", COMMANDS)
        raise InputError(f"did not expect {quoted(unknown[0])}. {hint}See `{parser.prog} --help`.")
    arguments.command = command
    arguments.overrides = {k: v for k, v in vars(arguments).items() if k in PARAMETERS and v is not None}
    for name, most in (("threads", limits.THREADS), ("fps", 60)):
        if (text := getattr(arguments, name, None)) is not None:
            counter = Parameter("", 0, (1, most), whole=True)
            counter.name = name
            setattr(arguments, name, counter.parse(text))
    return arguments
