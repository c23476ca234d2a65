"""From the command line to an exit status. No fault reaches the user as a traceback."""

import os
import sys
import traceback
from collections.abc import Sequence

from typer import TyperException
from typer.main import get_command

from flows.cli import output
from flows.cli.app import app
from flows.run import current_database
from flows.run.problems import problems_in, without_passwords
from pipeline.model.errors import ClashError, InputError

INTERRUPTED = 130  # the shell's status for Ctrl-C


def execute(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    output.wants_json = False
    output.set_encodings()
    try:
        status = app(_take_shared_options(arguments) or ["--help"], "timetable", standalone_mode=False) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        return 1
    except Exception as error:
        if os.environ.get("TIMETABLE_DEBUG"):
            output.note(without_passwords(traceback.format_exc()))
        return _fail(*_meaning(error, arguments))
    if status == INTERRUPTED:
        return _fail(INTERRUPTED, ["Interrupted."])
    return status


def _take_shared_options(arguments: list[str]) -> list[str]:
    """Act on --json and --db, before or after the command's name, and return the rest."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    output.wants_json = "--json" in arguments[:end]
    rest, words = [], (word for word in arguments[:end] if word != "--json")
    for word in words:
        if word == "--db" or word.startswith("--db="):
            location = next(words, "") if word == "--db" else word.removeprefix("--db=")
            if not location or location.startswith("-"):
                raise InputError("--db needs a value: an SQLite file, or a PostgreSQL URL.")
            os.environ[current_database.VARIABLE] = location
        else:
            rest.append(word)
    return rest + arguments[end:]


def _takes_workers(arguments: list[str]) -> bool:
    commands = getattr(get_command(app), "commands", {})
    command = next((commands[word] for word in arguments if word in commands), None)
    return command is not None and any("--workers" in parameter.opts for parameter in command.params)


def _meaning(error: Exception, arguments: list[str]) -> tuple[int, Sequence[str]]:
    if isinstance(error, InputError):
        return 2, problems_in(error)
    if isinstance(error, ClashError):
        return 4, problems_in(error)
    if isinstance(error, TyperException):
        message = getattr(error, "format_message", error.__str__)()
        command = getattr(getattr(error, "ctx", None), "command_path", "timetable")
        return 2, [f"{message.rstrip('.')}{'' if message.endswith('?') else '.'} See `{command} --help`."]
    if isinstance(error, MemoryError) and _takes_workers(arguments):
        return 1, ["There is not enough memory. Try fewer --workers."]
    return 1, problems_in(error)


def _fail(status: int, problems: Sequence[str]) -> int:
    problems = [without_passwords(problem) for problem in problems]
    output.note("\n".join(problems) if status == INTERRUPTED else "Error: " + "\n       ".join(problems))
    output.answer({"status": "error", "errors": problems})
    return status
