"""Arguments and options that several commands share."""

import datetime
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, overload

from typer import Argument, Option

from flows.choices import Choices
from pipeline.model.errors import InputError

INPUT_HELP = "A folder of CSV tables, a workbook, or a .fet, .ctt, .ectt, .tim or .exam file."

Input = Annotated[Path, Argument(metavar="INPUT", help=INPUT_HELP)]
MaybeInput = Annotated[Path | None, Argument(metavar="[INPUT]", help=INPUT_HELP)]
RunId = Annotated[int, Argument(metavar="RUN", help="A number from `timetable runs`.")]
TermName = Annotated[
    str | None, Option("--term", metavar="NAME", help="The term; may be left out where there is only one.")
]
SkipUnsupported = Annotated[
    bool, Option("--skip-unsupported", help="Go on without the FET constraints that we lack, and list them.")
]
ForExcel = Annotated[
    bool, Option("--for-excel", help="Write CSV that this computer's Excel opens with a double click.")
]
Language = Annotated[Literal["en", "ru"], Option("--lang", help="The language of the labels.")]
Dask = Annotated[
    str | None, Option("--dask", metavar="ADDRESS", help="Make the candidates on this Dask cluster.")
]


def check_for_excel(for_excel: bool, form: str) -> None:
    """Refuse --for-excel where no CSV is written."""
    if for_excel and form != "csv":
        raise InputError(f"--for-excel is for CSV, and this writes {form}: leave it out, or ask for CSV.")


@overload
def date_from(text: str, flag: str) -> datetime.date: ...
@overload
def date_from(text: None, flag: str) -> None: ...
def date_from(text: str | None, flag: str) -> datetime.date | None:
    """An option's date, spelt in any way that a table may spell it."""
    from pipeline.formats.tables.cells import Dates

    try:
        return None if text is None else Dates([])(text.strip())
    except ValueError as error:
        raise InputError(f"{flag}: {error}.") from None


def tables_format(path: Path) -> str:
    """The form in which a term's tables are written to this path."""
    return "xlsx" if path.suffix.lower() == ".xlsx" else "csv"


def run_option(flag: str, text: str) -> Any:
    return Option(flag, metavar="RUN", min=1, help=text)


def _search(*names: str, **details: Any) -> Any:
    return Option(*names, rich_help_panel="Search", show_default=False, **details)


ExplainSeconds = Annotated[
    float | None,
    _search(
        "--explain-seconds",
        help="Wall clock for finding out why a search was incomplete; 0 seeks no proof. "
        "By default, a tenth of --seconds, from 3 to 10.",
    ),
]


def _choices(
    seconds: Annotated[
        float | None, _search(help="Wall clock for the whole search. By default, from the term's size.")
    ] = None,
    moves: Annotated[int | None, _search(help="Fixed work for each candidate, in place of a clock.")] = None,
    candidates: Annotated[int | None, _search(help="Timetables to make. By default, one a worker.")] = None,
    workers: Annotated[int | None, _search(help="Candidates made at once. By default, one a core.")] = None,
    seed: Annotated[int | None, _search(help="The random seed. By default, 0.")] = None,
    strategy: Annotated[
        Literal["search", "sequential", "improve"] | None,
        _search(help="sequential is the paper's method alone. improve goes on from a run, around its pins."),
    ] = None,
    first: Annotated[bool | None, _search("--first", help="Stop at the first complete timetable.")] = None,
    order: Annotated[
        Literal["priority", "random"] | None, _search(help="The order in which sequential picks classes.")
    ] = None,
    demands: Annotated[
        list[str] | None,
        _search(
            "--demand",
            metavar="NAME",
            help="For sequential: teacher_gaps, group_gaps or room_use. May be repeated.",
        ),
    ] = None,
    explain_seconds: ExplainSeconds = None,
) -> Choices:
    demanded = tuple(demands) if demands else None
    return Choices(
        seconds, moves, candidates, workers, seed, strategy, first, order, demanded, explain_seconds
    )


def with_search_options(command: Callable[..., int | None]) -> Callable[..., int | None]:
    """Show Typer the search's options in place of the command's `choices` parameter."""
    search = inspect.signature(_choices).parameters
    own = [one for one in inspect.signature(command).parameters.values() if one.name != "choices"]
    parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in [*own, *search.values()]]

    @functools.wraps(command)
    def gather(**arguments: Any) -> int | None:
        choices = _choices(**{name: arguments.pop(name) for name in search})
        return command(choices=choices, **arguments)

    gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gather.__annotations__ = {one.name: one.annotation for one in parameters}
    return gather
