"""The commands, gathered; and the options that all of them take."""

from collections.abc import Callable
from typing import Annotated, Any

from typer import Exit, Option, Typer
from typer.core import TyperCommand, TyperGroup

from flows.cli import (
    convert_command,
    exams_command,
    export_command,
    file_commands,
    flow_commands,
    history_commands,
    options_command,
    report_command,
    semester_commands,
    term_commands,
    web_command,
)

COMMANDS: dict[str, list[Callable[..., Any]]] = {
    "Start": [
        web_command.web,
        flow_commands.demo,
        file_commands.init,
        convert_command.convert,
        term_commands.import_,
        exams_command.exams,
    ],
    "Timetable": [
        term_commands.check,
        flow_commands.run,
        flow_commands.rerun,
        flow_commands.resume,
        flow_commands.serve,
    ],
    "Use": [
        history_commands.runs,
        history_commands.show,
        history_commands.diff,
        options_command.options,
        semester_commands.publish,
        export_command.export,
        report_command.report,
    ],
    "During the semester": [
        semester_commands.meetings,
        semester_commands.absent,
        semester_commands.suggest,
        semester_commands.change,
        semester_commands.reschedule,
        semester_commands.book,
        semester_commands.changes,
        semester_commands.undo,
    ],
    "Without a database": [file_commands.solve, file_commands.score],
    "Housekeeping": [history_commands.prune],
}
EXIT_STATUSES = (
    "Exit status: 0 done; 1 our fault or the environment's; 2 bad input; 3 proved impossible; 4 not complete."
)


def _plain_flags(parameters: list[Any]) -> list[Any]:
    """Typer's help would show `<bool>` after a flag, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _plain_flags(super().get_params(ctx))


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _plain_flags(super().get_params(ctx))


app = Typer(
    cls=Group,
    add_completion=False,
    pretty_exceptions_enable=False,
    epilog=EXIT_STATUSES,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for panel, commands in COMMANDS.items():
    for command in commands:
        name = command.__name__.rstrip("_")
        app.command(
            name, cls=Command, rich_help_panel=panel, epilog="Every command also takes --db URL and --json."
        )(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"timetable {version('semester-timetable')}")
        raise Exit


@app.callback()
def describe(
    db: Annotated[
        str | None,
        Option(
            metavar="URL", help="An SQLite file or a PostgreSQL URL. Else TIMETABLE_DB, else timetable.db."
        ),
    ] = None,
    json: Annotated[bool, Option("--json", help="Print one JSON object in place of the summary.")] = False,
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Print the release.")
    ] = False,
) -> None:
    """A university timetabler: from the office's data to a published timetable."""
    # `main` takes --db and --json from wherever they stand; they are here to be listed by --help.
