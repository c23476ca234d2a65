"""Which file of a folder, or sheet of a workbook, holds which table."""

from collections.abc import Callable
from pathlib import Path

from pipeline.formats.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet, read_sheets
from pipeline.formats.tables.definitions import GUIDE_SHEET, TABLE_NAMES, Layout
from pipeline.formats.tables.session_definitions import SESSION_TABLE_NAMES, layouts_for
from pipeline.model.errors import InputError
from pipeline.model.names import Names, refuse, shown, word_key
from pipeline.model.size_limits import MAX_CLASSES, MAX_ROWS

# Files with more rows than this would break another limit, so they are refused before they are parsed.
_MAX_ROWS = {"term": 10_000, "periods": 10_000, "assignments": MAX_CLASSES, "sittings": 10_000}
_TABLE_NAMES = TABLE_NAMES | SESSION_TABLE_NAMES


def find_sheets(path: Path, warn: Callable[[str], None]) -> dict[str, Sheet]:
    """The sheets by the names of their tables. Every required table is among them."""
    problems: list[str] = []
    found = _in_folder(path, problems, warn) if path.is_dir() else _in_workbook(path, warn)
    sheets: dict[str, Sheet] = {}
    for table, sheet in found:
        if table in sheets:
            problems.append(f"{sheet.where}: {sheets[table].where} is also the {table} table; keep only one")
        sheets[table] = sheet
    missing = [
        layout.name
        for layout in layouts_for(sheets).values()
        if layout.required and layout.name not in sheets
    ]
    if not sheets:
        problems.append(
            f"{path}: none of the tables ({', '.join(missing)}) is here; `timetable init` writes them to "
            "fill in, and `timetable convert` makes them from a load sheet"
        )
    else:
        form = "file {}.csv" if path.is_dir() else "sheet named {}"
        problems += [f"{path}: no {form.format(table)}; add it, if only with its header" for table in missing]
    refuse(problems)
    return sheets


def table_named(name: str) -> str | None:
    """A spreadsheet that saves each sheet as CSV puts its own name first: `autumn - rooms`."""
    return _TABLE_NAMES.get(word_key(name)) or _TABLE_NAMES.get(word_key(name.partition(" - ")[2]))


def _not_read(where: str, name: str, layouts: dict[str, Layout]) -> str:
    if table_named(name):
        kind = "an exam session" if "sittings" in layouts else "a term"
        return f"{where}: these are the tables of {kind}, which has no {shown(name)}, so it is not read"
    return f"{where}: no table is called {shown(name)}, so it is not read{Names('table', layouts).hint(name)}"


def _in_workbook(path: Path, warn: Callable[[str], None]) -> list[tuple[str, Sheet]]:
    found, sheets = [], read_sheets(path)
    layouts = layouts_for([table_named(sheet.name) for sheet in sheets])
    for sheet in sheets:
        if (table := table_named(sheet.name)) and table in layouts:
            found.append((table, sheet))
        elif sheet.rows and sheet.name != GUIDE_SHEET:
            warn(_not_read(sheet.where, sheet.name, layouts))
    return found


def _in_folder(folder: Path, problems: list[str], warn: Callable[[str], None]) -> list[tuple[str, Sheet]]:
    try:
        files = sorted(file for file in folder.iterdir() if file.name[0] not in ".~" and file.is_file())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    readable = [file for file in files if file.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES]
    named = {file: table_named(file.stem.removesuffix(".csv")) for file in readable}
    tables, layouts = {}, layouts_for(named.values())
    for file, table in named.items():
        if table and table in layouts:
            tables[file] = table
        elif file.suffix.lower() == ".csv":
            warn(_not_read(file.name, file.stem, layouts))
    found = []
    for file, table in tables.items():
        try:
            others = [other for other in tables if other != file]
            sheets = read_sheets(file, layouts[table].column_for, others, _MAX_ROWS.get(table, MAX_ROWS))
        except InputError as error:
            problems += error.problems
            sheets = []
        filled = [sheet for sheet in sheets if sheet.rows] or [Sheet(table, file.name, [])]
        found += [(table, sheet) for sheet in filled]
    return found
