"""Any fault in words for a user: never a traceback, and never a password."""

import os
import traceback
from collections.abc import Sequence
from pathlib import Path

from flows.run import current_database
from pipeline.model.errors import ClashError, InputError, OperationError


def problems_in(error: Exception) -> Sequence[str]:
    """A line for each thing that went wrong. Pass each through `without_passwords` before showing it."""
    if isinstance(error, InputError):
        return error.problems
    if isinstance(error, ClashError):
        return [f"{error}."]
    if isinstance(error, OperationError):
        return [str(error)]
    if isinstance(error, OSError) and error.strerror:
        return [f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."]
    if isinstance(error, MemoryError):
        return ["There is not enough memory. Close other programs, and try again."]
    if type(error).__module__.partition(".")[0] in ("httpx", "httpcore"):
        return [
            f"The connection to the Prefect server failed ({error}). `timetable runs` shows what is stored."
        ]
    place = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{Path(place.filename).name}, line {place.lineno}"
    return [
        f"Unexpected {type(error).__name__} in {where}: {error}",
        "This is our fault. Please report it, with what TIMETABLE_DEBUG=1 prints.",
    ]


def without_passwords(text: str) -> str:
    """The text without the database's password, or that of any URL in it."""
    location = os.environ.get(current_database.VARIABLE, "")
    if "://" not in location + text:
        return text
    from pipeline.db.location import parse_location, redact

    try:
        return redact(parse_location(location), text)
    except InputError:  # no URL of ours, but the text may quote one
        return redact(parse_location("timetable.db"), text)
