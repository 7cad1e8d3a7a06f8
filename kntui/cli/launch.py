"""Starting the app, and printing the command that reopens the same scenario after the app has closed."""

import gc
import os
import sys
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from kntui.app.options import Options, Origin, read_origin
from kntui.app.tour.script import read_script
from kntui.cli.arguments import CHOOSING_Y, Arguments
from kntui.errors import InputError, collected_notes, tell
from kntui.files.atomic import user_path
from kntui.scenarios.derived import check_watchable
from kntui.scenarios.library import DEFAULT
from kntui.scenarios.scenario import Scenario
from kntui.terminal.capabilities import detect_look
from kntui.terminal.endings import Endings

NO_COMMAND = "No command can start this again, because its network is in no file. In the app, S saves it."


def _require_terminal() -> None:
    advice = "Use `kntui run` to get results without the app"
    if not (os.isatty(0) and os.isatty(1)):
        raise InputError(f"the app needs a terminal for its input and output; over SSH, use `ssh -t`. {advice}.")
    if os.environ.get("TERM", "").lower() in ("dumb", "unknown"):
        raise InputError(f"the app cannot draw on a terminal with TERM={os.environ['TERM']}. {advice}.")


def launch(arguments: Arguments, path: Path | None) -> int:
    """Run the app and return the exit code. `path` is the file of the scenario that the flags override."""
    flags = {field.name: getattr(arguments, field.name, None) for field in fields(Options)}
    given: dict[str, Any] = {name: value for name, value in flags.items() if value is not None}
    options = Options(detect_look(sys.stdout, arguments.ascii), **given)
    script = None
    with collected_notes() as notes:
        if arguments.command == "tour":
            script = read_script(None if arguments.source is None else user_path(arguments.source))
            if options.scene > len(script.scenes):
                raise InputError(f"scene: this tour ends at scene {len(script.scenes)}; choose an earlier one")
        source = DEFAULT if script else arguments.source or DEFAULT
        origin = read_origin(source, path, with_rows=not arguments.overrides) if path else Origin(source, Scenario())
        scenario = origin.base.replace(**arguments.overrides)
    notes = list(dict.fromkeys(notes))  # Several scenes may read the same file.
    for note in notes:
        tell(note)
    is_many_pairs = scenario.shown_as == "pair" and scenario.realizations > 1
    if is_many_pairs and "realizations" in arguments.overrides and "study" not in arguments.overrides:
        scenario = scenario.replace(study="run")
    if "y" in arguments.overrides and scenario.shown_as not in CHOOSING_Y:
        raise InputError(f"--y chooses what a study plots; add --study with one of {', '.join(CHOOSING_Y)}")
    if scenario.shown_as == "pair":
        check_watchable(scenario)
    _require_terminal()
    from kntui.app.app import Kntui  # This import is late so that bad input is refused without loading Textual.

    if scenario.network and "network" in arguments.overrides and not arguments.source:
        origin = Origin(arguments.overrides["network"], Scenario(network=scenario.network))
    endings = Endings()
    app = Kntui(scenario, origin, options, on_quit=endings.begin, script=script)
    app.notes = notes
    endings.drain_seconds = app.drain_seconds
    endings.on_signals(app.leave_from_signal)
    gc.freeze()
    app.run()
    endings.restored = True
    endings.begin()
    with suppress(InputError):
        if not app.return_code:
            command = app.command_line()
            tell(f"To start this again: {command}" if command else NO_COMMAND)
    return endings.code or app.return_code or 0
