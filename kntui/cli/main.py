"""The entry point. It imports nothing heavy until a command needs it."""

import errno
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from kntui.cli.arguments import COMMANDS, Arguments, parse
from kntui.errors import InputError, RunError, tell
from kntui.files.sources import forget_files
from kntui.registry import STUDIES
from kntui.scenarios.files import read_scenario
from kntui.scenarios.library import DEFAULT, locate
from kntui.scenarios.limits import require_room_for_kernels
from kntui.scenarios.scenario import Scenario
from kntui.terminal.capabilities import correct_environment


def _source_path(arguments: Arguments) -> Path | None:
    """Return the file of the scenario that the flags override, or None if they override only the defaults."""
    if arguments.source is None:
        # The default preset's values would not suit the user's own network.
        return None if "network" in arguments.overrides or arguments.command in STUDIES else locate(DEFAULT)
    return locate(arguments.source, () if arguments.command else [*COMMANDS, "help"])


def _dispatch(arguments: Arguments) -> int:
    correct_environment()
    if arguments.command == "presets":
        from kntui.cli.listing import show_presets

        return show_presets(arguments)
    if arguments.command == "show":
        from kntui.cli.headless import show_result

        return show_result(arguments)
    if arguments.command not in STUDIES or STUDIES[arguments.command].simulated:
        require_room_for_kernels()
    if arguments.command is None or arguments.command in ("watch", "tour"):
        from kntui.cli.launch import launch

        return launch(arguments, locate(DEFAULT) if arguments.command == "tour" else _source_path(arguments))
    base = read_scenario(path) if (path := _source_path(arguments)) else Scenario()
    from kntui.cli.headless import run_study

    return run_study(arguments.command, base, arguments)


def main(words: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit code.

    The code is 0 for success, 1 for a failure such as a full disk or a lack of memory, and 2 for bad input. A run that
    a signal stops returns 128 plus the signal's number.
    """
    forget_files()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(str(message))
            try:
                return _dispatch(parse(sys.argv[1:] if words is None else words))
            finally:
                sys.stdout.flush()
    except SystemExit as finished:  # The parser exits in this way after --help and --version.
        return int(finished.code or 0)
    except InputError as error:
        tell(f"kntui: {error}")
        return 2
    except BrokenPipeError:  # The program that reads the output, such as head, has read all that it wants.
        return 0
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        tell("kntui: out of memory; use a smaller network, fewer steps or fewer --threads")
    except RunError as error:
        tell(f"kntui: {error}")
    except OSError as error:
        if os.name == "nt" and error.errno == errno.EINVAL and not sys.stdout.isatty():
            return 0  # This is how Windows reports a closed pipe.
        advice = "; free some space or write elsewhere" if error.errno in (errno.ENOSPC, errno.EDQUOT) else ""
        tell(f"kntui: {error}{advice}")
    return 1


def console() -> NoReturn:
    """Run `main` as the `kntui` program, and then end the process immediately.

    A compiler or a kernel in another thread cannot be interrupted, so the process does not wait for other threads.
    """
    gc.set_threshold(50_000)  # Imports and frames create many objects and little garbage.
    # Idle OpenBLAS threads would spin on the cores that the kernels need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Figures only go to files, and a notebook passes on a backend that matplotlib may refuse to start with.
    os.environ.pop("MPLBACKEND", None)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # The parent process has closed this stream.
            setattr(sys, name, io.StringIO())
        else:
            # Data in a pipe or a file is always UTF-8, as it is with -o. Text for a person keeps its own encoding.
            is_data = name == "stdout" and not stream.isatty()
            stream.reconfigure(encoding="utf-8" if is_data else None, errors="backslashreplace")
    code = main()
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(code)
