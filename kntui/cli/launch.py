"""Starts the app, and says afterwards how to come back to the same scenario."""

import argparse
import gc
import os
import sys
from contextlib import suppress
from dataclasses import replace

from kntui.cli.messages import tell
from kntui.errors import InputError
from kntui.scenarios.library import DEFAULT
from kntui.scenarios.scenario import Scenario
from kntui.terminal.capabilities import detect_look
from kntui.terminal.endings import Endings


def _require_terminal() -> None:
    advice = "Use `kntui run` for numbers and plots without it"
    if not (os.isatty(0) and os.isatty(1)):
        raise InputError(f"the app needs a terminal, and input or output is not one. {advice}, or `ssh -t`.")
    if os.environ.get("TERM", "").lower() in ("dumb", "unknown"):
        raise InputError(f"the app cannot draw on a terminal with TERM={os.environ['TERM']}. {advice}.")


def launch(arguments: argparse.Namespace, base: Scenario) -> int:
    scenario = base.replace(**arguments.overrides)
    asks_for_an_average = "realizations" in arguments.overrides and "study" not in arguments.overrides
    if asks_for_an_average and scenario.shown_as == "pair" and scenario.realizations > 1:
        scenario = scenario.replace(study="run")
    gc.disable()  # start-up makes many objects and no garbage
    from kntui.app.options import Options, Origin, check_watchable

    if scenario.shown_as == "pair":
        check_watchable(scenario)
    _require_terminal()
    if os.environ.get("NO_COLOR") == "":  # by convention the same as unset; Textual takes it as set
        del os.environ["NO_COLOR"]
    from kntui.app.app import Kntui

    options = Options(detect_look(sys.stdout, arguments.ascii), threads=arguments.threads)
    options = replace(options, fps=arguments.fps or options.fps, scheduler=getattr(arguments, "scheduler", None))
    origin = Origin(getattr(arguments, "source", None) or DEFAULT, base)
    tour = ("loop" if arguments.loop else "once") if arguments.command == "tour" else None
    endings = Endings()
    app = Kntui(scenario, origin, options, tour, endings.begin)
    endings.on_signals(app.leave_from_signal)
    gc.freeze()
    gc.set_threshold(20_000)  # each frame makes thousands of short-lived strips
    gc.enable()
    app.run()
    endings.restored = True
    endings.begin()
    with suppress(InputError):
        if not app.return_code:
            tell(f"To start this again: {app.command_line()}")
    return endings.code or app.return_code or 0
