"""Everything that the command prints. Names are text, never Rich markup."""

import datetime
import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich.cells import cell_len

from flows.run.outcome import SEVERITIES, Outcome, number

SHOWN_FINDINGS = 10
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

wants_json = False  # set once, by main


def set_encodings() -> None:
    """Files and pipes get UTF-8: Windows would give them its code page, which lacks most letters.

    A terminal keeps its own encoding, and shows a letter that it lacks by number.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(text: str = "") -> None:
    """A line of the answer, for people. With --json, the object stands in its place."""
    if not wants_json:
        print(CONTROL.sub(" ", text))


def flush() -> None:
    """For a command that goes on after its answer, which a pipe would otherwise hold back."""
    sys.stdout.flush()


def note(text: str) -> None:
    """Progress, warnings and errors."""
    print(CONTROL.sub(" ", text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    note(f"Warning: {text}")


def answer(facts: Mapping[str, Any]) -> None:
    """The answer, for programs."""
    if wants_json:
        print(json.dumps(facts, default=_as_json))


def _as_json(value: Any) -> Any:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return float(value) if hasattr(value, "as_integer_ratio") else str(value)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], indent: str = "") -> None:
    """Aligned columns, never wrapped or cut, so that they can be searched. Numbers go to the right."""
    rows = list(rows)
    lines = [list(header)] * bool(header) + [[_cell(value) for value in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    numeric = [any(isinstance(row[i], int | float) for row in rows) for i in range(len(widths))]
    for line in lines:
        gaps = [" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True)]
        cells = [g + text if right else text + g for text, g, right in zip(line, gaps, numeric, strict=True)]
        say((indent + "  ".join(cells)).rstrip())


def _cell(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return f"{value.astimezone():%Y-%m-%d %H:%M}" if value.tzinfo else f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, float):
        return number(value)
    return "" if value is None else " ".join(str(value).splitlines())


def summarise(outcome: Outcome, everything: bool = False) -> None:
    say(outcome.headline)
    table((), outcome.costs, indent="  ")
    for line in outcome.clash_lines:
        say(line)
    findings = outcome.ranked_findings
    shown = findings if everything else findings[:SHOWN_FINDINGS]
    for finding in shown:
        sources = [source for source in finding.sources if source not in finding.message]
        more = f"; and {len(sources) - 3} more" if len(sources) > 3 else ""
        where = f" ({'; '.join(sources[:3])}{more})" if sources else ""
        say(f"{SEVERITIES.get(finding.severity, 'Note')}: {finding.message}{where}")
    if len(shown) < len(findings):
        how = "--json" if outcome.run is None else f"timetable show {outcome.run}"
        say(f"... and {len(findings) - len(shown)} more findings: {how} lists them all.")


def conclude(outcome: Outcome, everything: bool = False, **more: Any) -> int:
    """Tell the outcome in the form that was asked for, and return its exit status."""
    summarise(outcome, everything)
    answer(outcome.as_json() | more)
    return outcome.exit_status
