"""Source rows that SQL has left invalid. They make no term, so they are kept and restored cell for cell."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, func, insert, literal, select, update

from pipeline.db.database import Database
from pipeline.db.datasets.stored_rows import RawRows
from pipeline.db.datasets.terms import delete_rows, refuse_if_changed
from pipeline.db.schema import source
from pipeline.db.schema.source import datasets

_TERM_COLUMNS = ("term", "first_day", "weeks", "time_zone", "default_costs", "defaults_edition")


def freeze_invalid(db: Database, name: str, rows: RawRows) -> int:
    """The id of a snapshot of the term's source rows. Raises RowsChangedError unless they are still `rows`.

    Nothing is derived for it, so its `week_count` is NULL, and no run can use it.
    """
    digest = hashlib.sha256(repr(list(rows.values())).encode()).hexdigest()
    with _writing_any_names(db) as connection:
        refuse_if_changed(connection, name, rows)
        snapshot = connection.scalar(select(datasets.c.id).filter_by(content_hash=digest))
        if snapshot is None:
            dataset = rows[datasets][0].id
            values = select(*datasets.c[_TERM_COLUMNS], literal(True), func.now()).filter_by(id=dataset)
            new = insert(datasets).from_select([*_TERM_COLUMNS, "snapshot", "written_at"], values)
            snapshot = connection.execute(new.returning(datasets.c.id)).scalar_one()
            _copy_rows(connection, dataset, snapshot)
            connection.execute(update(datasets).filter_by(id=snapshot).values(content_hash=digest))
    return snapshot


def restore_invalid(db: Database, name: str, snapshot: int, over: RawRows) -> None:
    """Make such a snapshot the term's source rows. Raises RowsChangedError unless those are still `over`."""
    kept = datasets.alias()
    values = {
        column: select(kept.c[column]).where(kept.c.id == snapshot).scalar_subquery()
        for column in _TERM_COLUMNS
    }
    write = update(datasets).filter_by(id=over[datasets][0].id) if over else insert(datasets)
    with _writing_any_names(db) as connection:
        refuse_if_changed(connection, name, over)
        written = write.values(**values, written_at=func.now()).returning(datasets.c.id)
        dataset = connection.execute(written).scalar_one()
        delete_rows(connection, dataset)
        _copy_rows(connection, snapshot, dataset)


def _copy_rows(connection: Connection, origin: int, destination: int) -> None:
    for table in source.TABLES:
        names = [column.name for column in table.columns if column.name not in ("id", "dataset_id")]
        cells = select(literal(destination), *(table.c[name] for name in names))
        rows = cells.where(table.c.dataset_id == origin).order_by(table.c.id)
        connection.execute(insert(table).from_select(["dataset_id", *names], rows))


@contextmanager
def _writing_any_names(db: Database) -> Iterator[Connection]:
    """As `db.writing`, but with foreign keys off on SQLite, whose shell lets a misspelt name in."""
    with db.connected() as connection:
        if db.is_sqlite:
            connection.detach()  # so that it is closed, and not used again
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        db.lock(connection)
        yield connection
