"""A term's source rows, and their snapshots."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from sqlalchemy import Connection, Table, delete, func, insert, select, update

from pipeline.db.bulk import analyse, insert_rows
from pipeline.db.change_log import read_log
from pipeline.db.database import Database
from pipeline.db.datasets.derivation import snapshot_rows
from pipeline.db.datasets.key_sizes import refuse_long_names
from pipeline.db.datasets.stored_rows import RawRows, checked_rows, fetch_rows, read_dated_rows
from pipeline.db.datasets.term_reader import dated_absences_of, term_of
from pipeline.db.datasets.term_rows import content_hash, dataset_values, rows_of
from pipeline.db.schema import exams, source
from pipeline.db.schema.source import datasets
from pipeline.db.source_edits import RowEdit, record_edits
from pipeline.model.errors import ClashError, InputError
from pipeline.model.term import DatedAbsence, Term
from pipeline.validation.term_checks import validate

_CACHED_SNAPSHOTS = 3


class RowsChangedError(ClashError):
    """Someone else changed a term's source rows between our reading and our writing."""

    def __init__(self, name: str) -> None:
        super().__init__(f'the tables of "{name}" were changed meanwhile, so nothing was stored: try again')


def import_term(db: Database, term: Term, over: RawRows | None = None, edits: Sequence[RowEdit] = ()) -> None:
    """Make a valid term the source rows of its name, all or nothing. Its dataset_id stays the same.

    Raises RowsChangedError if `over` is given, and the rows are no longer those. `edits` are logged with it.
    """
    if not db.is_sqlite:
        refuse_long_names(term)
    rows, values = rows_of(term), dataset_values(term) | {"written_at": func.now()}
    with db.writing() as connection:
        if over is not None:
            refuse_if_changed(connection, term.name, over)
        dataset = _source_id(connection, term.name)
        if dataset is None:
            dataset = connection.execute(
                insert(datasets).values(values).returning(datasets.c.id)
            ).scalar_one()
        else:
            connection.execute(update(datasets).where(datasets.c.id == dataset).values(values))
            delete_rows(connection, dataset)
        analyse(db, connection, insert_rows(connection, (dataset,), rows))
        record_edits(connection, term.name, edits)


def refuse_if_changed(connection: Connection, name: str, seen: RawRows) -> None:
    """Raises RowsChangedError unless the term's source rows are those that `source_rows` gave."""
    rows = _source_rows(connection, name)
    if rows != seen and repr(rows) != repr(seen):  # a NaN differs from itself
        raise RowsChangedError(name)


def delete_rows(connection: Connection, dataset: int) -> None:
    """All but its own row in `datasets`."""
    for table in reversed(source.TABLES):
        connection.execute(delete(table).where(table.c.dataset_id == dataset))


def term_names(db: Database) -> list[str]:
    """Every term with source rows or with history."""
    with db.reading() as connection:
        # Not DISTINCT, which older SQLite skips on account of the column's partial unique index.
        return sorted(set(connection.scalars(select(datasets.c.term))))


def choose_term(db: Database, name: str | None) -> str:
    """The term of that name, or else the only one."""
    names = term_names(db)
    if name in names or (name is None and len(names) == 1):
        return name or names[0]
    if not names:
        raise InputError(f"the database {db.name} has no term yet: load one with `timetable import INPUT`")
    listed = ", ".join(f'"{one}"' for one in names)
    if name is None:
        raise InputError(f"the database has several terms ({listed}): choose one with --term")
    close = get_close_matches(name, names, n=1)
    hint = f'did you mean "{close[0]}"?' if close else f"it has {listed}"
    raise InputError(f'the database has no term "{name}" ({hint})')


def load_term(db: Database, name: str) -> Term:
    """The source rows as they stand at one moment, validated, since SQL may have changed them."""
    return valid_term(name, source_rows(db, name))


def source_rows(db: Database, name: str) -> RawRows:
    """As they stand at one moment, valid or not. Empty if the term has none."""
    with db.reading() as connection:
        return _source_rows(connection, name)


def valid_term(name: str, rows: RawRows) -> Term:
    """What `source_rows` gave, as a term. Raises InputError with whatever is wrong."""
    if not rows:
        raise InputError(f'the database has no source rows for term "{name}": import it first')
    term = term_of(checked_rows(rows))
    validate(term)
    return term


def load_term_to_plan(db: Database, name: str) -> Term:
    """The source rows, and with them the absences that the office has logged."""
    term = load_term(db, name)
    with db.reading() as connection:
        log = read_log(connection, name)
    undone = {change.undoes for change in log}
    logged = [one.absence for one in log if one.absence and not one.from_tables and one.number not in undone]
    known = {(kind, row.name) for kind in ("teacher", "group", "room") for row in getattr(term, f"{kind}s")}
    logged = [row for row in logged if (row.kind, row.name) in known]
    return replace(term, dated_absences=(*term.dated_absences, *logged)) if logged else term


def read_dated_absences(connection: Connection, name: str) -> list[DatedAbsence] | None:
    """The dated rows of `unavailable`, without reading the rest. None if the term has no source rows."""
    dataset = _source_id(connection, name)
    return None if dataset is None else dated_absences_of(read_dated_rows(connection, dataset))


def take_snapshot(db: Database, name: str) -> int:
    """The id of a frozen copy of the term's source rows: an earlier one, if nothing has changed since."""
    return freeze(db, load_term_to_plan(db, name))


def freeze(db: Database, term: Term) -> int:
    """The id of the snapshot that holds this term, which is stored unless it is there already."""
    if not db.is_sqlite:
        refuse_long_names(term)
    rows = rows_of(term)
    digest = content_hash(term, rows)
    with db.writing() as connection:
        snapshot = connection.scalar(select(datasets.c.id).where(datasets.c.content_hash == digest))
        if snapshot is None:
            values = {"snapshot": True, "week_count": term.week_count, "written_at": func.now()}
            new = insert(datasets).values(dataset_values(term) | values).returning(datasets.c.id)
            snapshot = connection.execute(new).scalar_one()
            analyse(db, connection, insert_rows(connection, (snapshot,), rows | snapshot_rows(term)))
            connection.execute(update(datasets).where(datasets.c.id == snapshot).values(content_hash=digest))
    _remember(db, snapshot, term)
    return snapshot


def load_snapshot(db: Database, snapshot: int) -> Term:
    term = db.snapshots.get(snapshot)
    if term is None:
        with db.reading() as connection:
            stored = checked_rows(fetch_rows(connection, snapshot))
        if not any(row.snapshot for row in stored[datasets]):
            raise InputError(f"the database has no snapshot {snapshot}")
        term = term_of(stored)
        _remember(db, snapshot, term)
    return term


def has_source_rows(db: Database, name: str) -> bool:
    """Valid or not. A term without them has only its history."""
    with db.reading() as connection:
        return _source_id(connection, name) is not None


def has_enrolments(db: Database, snapshot: int) -> bool:
    """Without loading the snapshot."""
    return _has_rows(db, source.enrolments, snapshot)


def is_session(db: Database, snapshot: int) -> bool:
    """Without loading the snapshot."""
    return _has_rows(db, exams.sittings, snapshot)


def _has_rows(db: Database, table: Table, dataset: int) -> bool:
    with db.reading() as connection:
        return connection.scalar(select(table.c.id).filter_by(dataset_id=dataset).limit(1)) is not None


def _source_id(connection: Connection, name: str) -> int | None:
    return connection.scalar(select(datasets.c.id).where(datasets.c.term == name, ~datasets.c.snapshot))


def _source_rows(connection: Connection, name: str) -> RawRows:
    dataset = _source_id(connection, name)
    return {} if dataset is None else fetch_rows(connection, dataset)


def _remember(db: Database, snapshot: int, term: Term) -> None:
    db.snapshots = dict([*db.snapshots.items(), (snapshot, term)][-_CACHED_SNAPSHOTS:])
