"""A dataset's rows as they are stored, checked for what SQLite lets through.

SQLite keeps any value in any column, and its shell does not check foreign keys.
"""

import datetime
from collections import namedtuple
from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import Column, Connection, Table

from pipeline.db.schema import source
from pipeline.model.errors import InputError

Stored = dict[Table, list[Any]]  # named tuples, in the order of their ids
RawRows = dict[Table, Sequence[Any]]  # the same, before any value is checked or converted

_EXPECTED: dict[type, str] = {
    int: "a whole number",
    float: "a number",
    str: "text",
    bool: "true or false",
    datetime.date: "a date such as 2027-02-08",
    datetime.time: "a time such as 08:30",
}


def fetch_rows(connection: Connection, dataset: int) -> RawRows:
    """Whatever they hold."""
    return {table: _fetch(connection, table, dataset) for table in (source.datasets, *source.TABLES)}


def checked_rows(raw: RawRows) -> Stored:
    """Raises InputError for a value of the wrong type, or a name that refers to nothing."""
    problems: list[str] = []
    stored = {table: _converted(table, rows, problems) for table, rows in raw.items()}
    if not problems and stored[source.datasets] and not stored[source.datasets][0].snapshot:
        problems = [problem for table in source.TABLES for problem in _dangling(stored, table)]
    if problems:
        raise InputError(problems)
    return stored


def read_dated_rows(connection: Connection, dataset: int) -> Stored:
    """Only the days, and the rows of `unavailable` that have dates."""
    problems: list[str] = []
    raw = {
        source.days: _fetch(connection, source.days, dataset),
        source.unavailable: _fetch(connection, source.unavailable, dataset, "first_date IS NOT NULL"),
    }
    stored = {table: _converted(table, rows, problems) for table, rows in raw.items()}
    if problems := problems or _dangling(stored, source.unavailable):
        raise InputError(problems)
    return stored


def place(table: Table, row_id: int) -> str:
    return f"table {table.name}, id {row_id}"


@cache
def _row_type(table: Table) -> Any:
    return namedtuple("Row", _names(table))


def _names(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.name != "written_at"]


def _fetch(connection: Connection, table: Table, dataset: int, only: str = "TRUE") -> Sequence[Any]:
    names, key = _names(table), "id" if table is source.datasets else "dataset_id"
    listed = ", ".join(f'"{name}"' for name in names)
    query = f'SELECT {listed} FROM "{table.name}" WHERE {key} = {dataset:d} AND {only} ORDER BY id'
    return connection.exec_driver_sql(query).all()


def _converted(table: Table, rows: Sequence[Any], problems: list[str]) -> list[Any]:
    if not rows:
        return []
    columns: list[Any] = list(zip(*rows, strict=True))
    for i, name in enumerate(_names(table)):
        column = table.columns[name]
        if not set(map(type, columns[i])) <= {column.type.python_type, type(None)}:
            cells = zip(columns[0], columns[i], strict=True)
            columns[i] = [_convert(column, row_id, value, problems) for row_id, value in cells]
    return list(map(_row_type(table), *columns))


def _convert(column: Column[Any], row_id: int, value: Any, problems: list[str]) -> Any:
    kind = column.type.python_type
    if value is None or type(value) is kind:
        return value
    if kind is bool and value in (0, 1):
        return bool(value)
    if kind in (datetime.date, datetime.time) and isinstance(value, str):
        try:
            return kind.fromisoformat(value)
        except ValueError:
            pass
    problems.append(f"{place(column.table, row_id)}: {column.name} is {value!r}; make it {_EXPECTED[kind]}")
    return None


def _dangling(stored: Stored, table: Table) -> list[str]:
    problems = []
    for key in sorted(table.foreign_keys, key=lambda key: key.parent.name):
        column, target = key.parent.name, key.column
        if column == "dataset_id" or not stored[table] or target.table not in stored:
            continue
        known = {None, *(getattr(row, target.name) for row in stored[target.table])}
        problems += [
            f'{place(table, row.id)}: {column} "{getattr(row, column)}" is not in {target.table.name}; '
            "add it there, or correct or delete this row"
            for row in stored[table]
            if getattr(row, column) not in known
        ]
    return problems
